#pragma once

#include "input/case.h"

namespace anechoic
{
/// The boundary that makes a regular water wave, if there is exactly one.
const BoundarySettings *wave_maker(const Case &settings);

/// Checks Output/Reflection gauges, or chooses them. They end up empty if there is nothing to
/// separate.
void choose_reflection_gauges(Case &settings);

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
