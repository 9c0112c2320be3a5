#include "physics/free_surface/tank_layout.h"

#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

namespace anechoic::wave_tank
{
void lay_out_rows(TankPlan &plan, const TankSurvey &start, Case &settings)
{
  double amplitude = start.amplitude;
  double reach = start.amplitude;
  for (const TankLayer &layer : plan.layers)
  {
    plan.shortest_period = std::min(plan.shortest_period, layer.period);
    const double size = std::abs(layer.amplitude.value_or(0));
    const bool is_absorbed =
        std::any_of(plan.layers.begin(), plan.layers.end(),
                    [&](const TankLayer &other) { return other.face == (layer.face ^ 1); });
    const double shoaling = std::sqrt(layer.still_depth / start.shallowest);
    amplitude = std::max(amplitude, size);
    reach += (is_absorbed ? 1 : 2) * shoaling * size;
  }
  if (start.amplitude > 0 || plan.layers.empty())
    plan.shortest_period = std::min(plan.shortest_period, start.period);
  const LinearWaterWave wave(plan.shortest_period, start.deepest, water_of(settings).gravity);

  auto &mesh = settings.own.get<TankSettings>();
  const std::vector<double> range = *(
      mesh.elevation_range = mesh.elevation_range.value_or(std::vector{-1.3 * reach, 1.3 * reach}));
  const double room = 0.9 * start.shallowest + range[0];
  plan.row_height =
      *(mesh.row_height = mesh.row_height.value_or(std::min(
            std::max(std::min(0.02 * start.deepest, 0.03 / wave.wave_number()), 0.6 * amplitude),
            room / 3)));
  const auto rows_to = [&](double extent) { return std::ceil(extent / plan.row_height - 1e-6); };
  const double rows_below = rows_to(plan.half_width() - range[0]);
  const double all_rows =
      rows_below + rows_to(range[1] + plan.half_width() + plan.fine_row_height());
  plan.lowest_level = -rows_below * plan.row_height;
  if (!(plan.row_height > 0) || plan.lowest_level <= -0.95 * start.shallowest)
    throw input_error(
        settings.place("Mesh/Elevation range"),
        fmt::format("a trough of {:.3g} and the rows around it do not fit into the least depth, "
                    "{:.3g}. Lower the waves, this range or the Row height.",
                    range[0], start.shallowest));
  if (all_rows > 1000)
    throw input_error(
        settings.place("Mesh/Row height"),
        fmt::format("makes {:g} rows. Raise it, or narrow the Elevation range.", all_rows));
  plan.level_rows = static_cast<int>(all_rows);
  plan.deep_rows = static_cast<int>(
      std::clamp(std::ceil(std::sqrt(2.9 * wave.wave_number() * start.deepest)), 3., 100.));

  // A hundred steps to a period, and in each the surface crosses a tenth of a row at most.
  const double rows_crossed = 2 * M_PI * std::max(-range[0], range[1]) / 1.3 / plan.row_height;
  plan.time_step =
      std::ldexp(plan.shortest_period / std::ceil(std::max(100., 10 * rows_crossed) - 1e-6),
                 -plan.refinements);
}
} // namespace anechoic::wave_tank
