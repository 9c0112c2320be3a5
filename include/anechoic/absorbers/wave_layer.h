#pragma once

#include <anechoic/absorbers/damping.h>

namespace anechoic
{
struct WaterWaveLayerOptions
{
  /// The damping rate integrated across the layer, over the phase speed. Long waves return with
  /// exp(-2 strength), and the value is not critical.
  double strength = 4;
  DampingProfile profile = DampingProfile::quadratic;
  /// False leaves only the momentum term, as in a common sponge.
  bool damps_mass = true;
};

/// A layer of FreeSurfaceLayer, closed by a wall, over a level bed.
struct WaterWaveLayer
{
  double width = 0;
  double period = 0; ///< that it is made for
  double depth = 0;
  double gravity = 9.81;
  WaterWaveLayerOptions options{};
};

/// The share of a small wave's amplitude that @p layer returns, by the linear theory of an inviscid
/// fluid. Misuse throws std::invalid_argument.
/// @param frequency in cycles per unit time
/// @param angle from the layer's normal, in radians
double reflection(const WaterWaveLayer &layer, double frequency, double angle = 0);
} // namespace anechoic
