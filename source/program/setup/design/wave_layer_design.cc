#include "setup/design/wave_layer_design.h"

#include "setup/design/echo_model.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

namespace anechoic
{
WaveLayerDesign::WaveLayerDesign(const BoundarySettings &boundary, double period, bool is_regular,
                                 bool is_head_on)
    : frequencies{(is_regular ? 1 : 0.8) / period, (is_regular ? 1 : 1.2) / period},
      target(boundary.target_reflection),
      widest_angle(boundary.design_angle.value_or(is_head_on ? 0 : 30) * M_PI / 180)
{
  if (boundary.design_frequencies)
    frequencies = *stated_frequencies(boundary);
}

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
  const double wavelength = LinearWaterWave(layer.period, layer.depth, layer.gravity).wavelength();
  const double by_rule = strength_for_reflection(target);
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

void WaveLayerDesign::warn_of_miss(const WaterWaveLayer &layer, const std::string &face,
                                   const BoundarySettings &boundary, Case &settings) const
{
  const double echo = predict(layer);
  if (echo <= target)
    return;
  WaterWaveLayer best = layer;
  best.options.damps_mass = true;
  best = least_layer(best, {}, {});
  const bool can_be_met = predict(best) <= target;
  settings.warn_once(
      "missed target", settings.place(boundary, can_be_met ? "Width" : "Target reflection"),
      fmt::format("{} is predicted to reflect {:.1e}, and the Target reflection is {:g}. {}", face,
                  echo, target,
                  can_be_met ? fmt::format("Width = {:.4g} and Strength = {:.3g} meet it{}. Set "
                                           "those, or raise the target.",
                                           best.width, best.options.strength,
                                           layer.options.damps_mass ? "" : ", with Mass damping")
                             : "That is out of reach within three wavelengths. Set a larger Width, "
                               "or raise the target."));
}
} // namespace anechoic
