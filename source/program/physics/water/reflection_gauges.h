#pragma once

#include "input/case.h"

namespace anechoic
{
/// The boundary that makes a regular water wave, if there is exactly one.
const BoundarySettings *wave_maker(const Case &settings);

/// Checks Output/Reflection gauges, or chooses them. They end up empty if there is nothing to
/// separate.
void choose_reflection_gauges(Case &settings);

/// Warns, and gives the gauges up, if the run is too short or its probes too rare for them.
void check_gauge_times(Case &settings, Warnings &warnings);

bool has_gauges(const Case &settings);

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
  double incident_number;
  double reflected_number;
};
} // namespace anechoic
