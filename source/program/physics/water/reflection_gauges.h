#pragma once

#include "input/case.h"

namespace anechoic
{
/// The boundary whose wave the gauges can separate, if it is the only one that makes a wave. That
/// wave is regular or, in a tank, an irregular sea.
const BoundarySettings *wave_maker(const Case &settings);

/// Whether a probe records the surface, and not a point below it.
inline bool is_wave_gauge(const Case &settings, const std::vector<double> &probe)
{
  return static_cast<int>(probe.size()) == settings.mesh_dimension();
}

/// The ends of a flume along x. The wave maker stands at the first.
struct Flume
{
  double start;
  double end;
};

/// Empty unless the mesh is a one-dimensional box, and the wave maker has one of its ends.
std::optional<Flume> flume_of_box(const Case &settings);

/// Checks Output/Reflection gauges, or chooses them. They end up empty if there is nothing to
/// separate.
void choose_reflection_gauges(Case &settings, const std::optional<Flume> &flume);

/// Warns, and gives the gauges up, if the run is too short or its probes too rare for them.
void check_gauge_times(Case &settings, Warnings &warnings);

bool has_gauges(const Case &settings);
bool separates_regular_wave(const Case &settings);

/// The time at the end of the run in which the gauges are read.
double gauge_window(const Case &settings);

/// So many harmonics of the wave are fitted to the record of each gauge.
constexpr int n_gauge_harmonics = 3;

/// Where those gauges stand along the path of the wave, and what the water is like there.
struct GaugeLine
{
  explicit GaugeLine(const Case &settings);

  std::vector<double> distances;
  double period;
  double depth;
  double current; ///< In the direction of the incident wave.
  /// These are not positive for a wave that the current blocks.
  double incident_number;
  double reflected_number;
};
} // namespace anechoic
