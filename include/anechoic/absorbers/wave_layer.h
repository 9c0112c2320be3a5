#pragma once

#include <anechoic/absorbers/damping.h>

namespace anechoic
{
/// The damping of a layer for water waves.
struct WaterWaveLayerOptions
{
  /// The damping rate integrated across the layer, divided by the phase speed. Long waves have the
  /// reflection coefficient exp(-2 strength). The exact value is not critical.
  double strength = 4;
  DampingProfile profile = DampingProfile::quadratic;

  /// Whether the layer damps the continuity equation too. If not, only the momentum term remains,
  /// as in a conventional sponge layer.
  bool damps_mass = true;
};

/// One layer of a FreeSurfaceLayer, over a level bed and with a wall behind it.
struct WaterWaveLayer
{
  double width = 0;
  double period = 0; ///< The wave period that the layer is designed for.
  double depth = 0;  ///< The depth of the still water.
  double gravity = 9.81;
  WaterWaveLayerOptions options{};
};

/// Returns the fraction of a small wave's amplitude that @p layer reflects, according to linear
/// inviscid theory. The @p frequency is in cycles per unit time, and the @p angle is in radians
/// from the layer's normal. Invalid arguments cause a std::invalid_argument.
double reflection(const WaterWaveLayer &layer, double frequency, double angle = 0);
} // namespace anechoic
