#pragma once

#include "setup/design/outlet.h"
#include "input/case.h"

namespace anechoic
{
/// The layer of a tank's face, over the waves that will meet it.
class WaveLayerDesign
{
public:
  /// @param is_regular whether all waves have the layer's own period
  /// @param is_head_on whether they all come along its normal
  WaveLayerDesign(const BoundarySettings &boundary, double period, bool is_regular,
                  bool is_head_on);

  double predict(const WaterWaveLayer &layer) const;

  /// The narrowest, in halves of a wavelength, that meets the target; else one of modest cost.
  WaterWaveLayer least_layer(WaterWaveLayer layer, std::optional<double> width,
                             std::optional<double> strength) const;

  /// With the figure and the remedy.
  void warn_of_miss(const WaterWaveLayer &layer, const std::string &face,
                    const BoundarySettings &boundary, Case &settings) const;

  std::array<double, 2> frequencies;

private:
  double target;
  double widest_angle;
};
} // namespace anechoic
