#include <anechoic/design/wave_layer_design.h>

#include <anechoic/absorbers/tuning.h>
#include <anechoic/design/arriving_waves.h>
#include <anechoic/equations/water_waves.h>

namespace anechoic
{
double WaveLayerDesign::predict(const WaterWaveLayer &layer) const
{
  double worst = 0;
  for (const double frequency : frequencies_between(frequencies, 1.15))
    for (int i = 0; i <= (widest_angle > 0 ? 1 : 0); ++i)
      worst = std::max(worst, reflection(layer, frequency, i * widest_angle));
  return worst;
}

WaterWaveLayer WaveLayerDesign::least_layer(WaterWaveLayer layer, std::optional<double> width,
                                            std::optional<double> strength) const
{
  const double wavelength = layer.design_wave().wavelength();
  const double by_rule =
      (layer.options.damps_incoming_only ? 2 : 1) * strength_for_reflection(target);
  std::vector widths{width.value_or(wavelength / 2)};
  for (int halves = 2; halves <= 6 && !width; ++halves)
    widths.push_back(halves * wavelength / 2);
  std::vector strengths{strength.value_or(by_rule + 0.5)};
  if (!strength)
    strengths.push_back(by_rule + 1.5);
  for (const double next_width : widths)
    for (const double next_strength : strengths)
    {
      layer.width = next_width;
      layer.options.strength = strength.value_or(std::ceil(4 * next_strength) / 4);
      if (predict(layer) <= target)
        return layer;
    }
  layer.width = width.value_or(1.5 * wavelength);
  layer.options.strength = strength.value_or(by_rule);
  return layer;
}

} // namespace anechoic
