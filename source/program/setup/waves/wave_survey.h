#pragma once

#include "input/case.h"
#include "setup/waves/field_sample.h"
#include "setup/waves/outline.h"

namespace anechoic
{

/// The waves that a case's initial state, sources and boundaries will make.
struct WaveSurvey
{
  /// The shares of each origin's lines sum to 1.
  std::vector<SpectralLine> lines;
  /// Their energies sum to 1.
  std::vector<WaveSource> sources;
  /// Of the initial state and of what comes in, over rho c^2 or the depth.
  double initial_amplitude = 0;
  double incoming_amplitude = 0;
  /// The initial state's size at a point, over its norm in the region; empty if there is none.
  std::function<double(const SmallVector<3> &)> initial_density;
  /// Those across which the data of a box do not vary.
  std::vector<int> plane_axes;
};

/// Those across which neither the data nor the medium of a box vary.
std::vector<int> plane_axes(const Case &settings);

/// The band that the user has stated for a boundary, in cycles per unit time.
std::optional<std::array<double, 2>> stated_frequencies(const BoundarySettings &boundary);

/// The highest frequency that cells of this size carry at all.
double highest_frequency(double wave_speed, double cell_size, const Case &settings);

/// @param duration of the run, which the slowest wave that counts must fit into
/// @param looks_ahead beyond that, at signals that are slow or begin late
WaveSurvey survey_waves(const Case &settings, const SurveyArea &area, double duration,
                        bool looks_ahead);
} // namespace anechoic
