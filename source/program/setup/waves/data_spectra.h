#pragma once

#include "input/case.h"
#include "setup/waves/outline.h"

#include <functional>

namespace anechoic
{
/// What one key of a case asks the mesh and the time step to carry.
struct WavesOfData
{
  enum class Kind
  {
    initial_state,
    source,
    incoming
  };

  Kind kind;
  Place place;
  const BoundarySettings *boundary = nullptr; ///< The one that it enters by.
  SmallVector<3> position{};                  ///< Where it is largest.
  double amplitude = 0;                       ///< Of the scalar; zero for a velocity.
  bool is_tone = false;
  /// Its pattern in space, with cycles per unit length in place of the frequencies.
  std::vector<SpectralLine> pattern{};
  /// Its signal in time.
  std::vector<SpectralLine> signal{};
  /// The waves that it makes; none if it is part of a flow.
  std::vector<SpectralLine> waves{};
};

/// The spectra of the initial state, the sources and the incoming waves, sampled more finely than
/// the case does. Data that are random, or zero at all samples, are left out.
/// @param spacing_at of the nodes near a point; zero outside the region
std::vector<WavesOfData>
spectra_of_data(const Case &settings, const SurveyArea &area, double time_step,
                const std::function<double(const SmallVector<3> &)> &spacing_at);
} // namespace anechoic
