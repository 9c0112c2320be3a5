#pragma once

#include <anechoic/absorbers/wave_layer.h>

#include <array>
#include <optional>

namespace anechoic
{
/// Designs the layer for dispersive water waves, which FreeSurfaceLayer applies.
struct WaveLayerDesign
{
  /// Returns the worst reflection of @p layer in the band, along the normal and at the widest
  /// angle.
  double predict(const WaterWaveLayer &layer) const;

  /// Returns @p layer with the narrowest width, in halves of a wavelength, that meets the target.
  /// If three wavelengths do not, it returns a layer of modest cost. A given @p width or
  /// @p strength is kept.
  WaterWaveLayer least_layer(WaterWaveLayer layer, std::optional<double> width = {},
                             std::optional<double> strength = {}) const;

  std::array<double, 2> frequencies; ///< The ends of the band, in cycles per unit time.
  double target;                     ///< The share of the amplitude that may return.
  double widest_angle = 0;           ///< In radians from the normal.
};
} // namespace anechoic
