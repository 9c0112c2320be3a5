#pragma once

#include "input/case.h"
#include "setup/layers/field_sample.h"

namespace anechoic
{
/// What the survey needs to know of the mesh.
struct SurveyArea
{
  SmallVector<3> lower;
  SmallVector<3> upper;
  double size = 0;      ///< the longest edge of that box
  double cell_size = 0; ///< the least at a boundary
  /// A few on each boundary of the case.
  std::vector<std::vector<SmallVector<3>>> boundary_points;
};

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

/// The band that the user has stated for a boundary, in cycles per unit time.
std::optional<std::array<double, 2>> stated_frequencies(const BoundarySettings &boundary);

/// The highest frequency that cells of this size carry at all.
double highest_frequency(double wave_speed, double cell_size, const Case &settings);

/// @param duration of the run, which the slowest wave that counts must fit into
/// @param looks_ahead beyond that, at signals that are slow or begin late
WaveSurvey survey_waves(const Case &settings, const SurveyArea &area, double duration,
                        bool looks_ahead);
} // namespace anechoic
