#pragma once

#include <anechoic/absorbers/damping.h>
#include <anechoic/equations/water_waves.h>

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

  /// Whether the layer damps only the long wave that runs back towards its entrance, as in Storti's
  /// equations 27 and 33. That form is for comparison: it reflects exp(-strength) at best.
  bool damps_incoming_only = false;

  /// The uniform current in the direction of the wave that the layer is designed for: into an
  /// absorber, or out of a wave maker. The layer then takes the wavelength and the phase speed of
  /// that wave relative to the water.
  double current = 0;
};

/// One layer of a FreeSurfaceLayer, over a level bed and with a wall behind it.
struct WaterWaveLayer
{
  /// Returns the wave that the layer is designed for, as seen from the moving water. Throws
  /// std::invalid_argument if the current blocks it.
  LinearWaterWave design_wave() const;

  double width = 0;
  double period = 0; ///< The wave period that the layer is designed for.
  double depth = 0;  ///< The depth of the still water.
  double gravity = 9.81;
  WaterWaveLayerOptions options{};
};

/// Returns the fraction of a small wave's amplitude that @p layer reflects, according to linear
/// inviscid theory. The @p frequency is in cycles per unit time, and the @p angle is in radians
/// from the layer's normal. On a current, the result is that of still water at the wave's intrinsic
/// frequency, and 0 for a wave that is blocked. Invalid arguments cause a std::invalid_argument.
double reflection(const WaterWaveLayer &layer, double frequency, double angle = 0);
} // namespace anechoic
