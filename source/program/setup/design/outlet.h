#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/absorbers/wave_layer.h>

#include <array>
#include <optional>
#include <string>

namespace anechoic
{
/// A stretch of the boundary, as the analysis of plane waves sees it.
struct Outlet
{
  std::string boundary;
  double wave_speed = 0;
  double slowest_speed = 0; ///< which is less only over an uneven bed
  double normal_flow = 0;
  double tangential_flow = 0;
  bool is_low_mach = false;

  Absorber absorber;
  NormalDiscretization resolution;
  bool is_exact = false;
  /// In a tank, this takes the place of all the above.
  std::optional<WaterWaveLayer> wave_layer;

  /// Of the waves that the case makes, in cycles per unit time.
  std::array<double, 2> frequencies{};
};
} // namespace anechoic
