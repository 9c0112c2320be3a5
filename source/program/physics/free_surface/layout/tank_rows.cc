#include "physics/free_surface/layout/tank_layout.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
class RowPlanner
{
public:
  RowPlanner(TankPlan &tank, const TankSurvey &survey, Case &case_settings)
      : plan(tank), rows(plan.rows), start(survey), settings(case_settings),
        keys(settings.own.get<TankSettings>()), gravity(water_of(settings).gravity),
        finest_cell(plan.n_axes() == 1 ? plan.cell_size[0]
                                       : std::min(plan.cell_size[0], plan.cell_size[1]))
  {
    survey_waves();
  }

  void plan_rows()
  {
    if (plan.meshed && plan.meshed->holds_air)
    {
      rows.height = *(keys.row_height = keys.row_height.value_or(plan.meshed->surface_cell_height));
      rows.lowest_level = -never;
      rows.highest_level = rows.top = plan.meshed->top;
      return;
    }
    plan_level_rows();
    if (!plan.meshed)
      plan_deep_rows();
    rows.top = rows.highest_level;
    if (keys.has_air())
      plan_air_rows();
  }

  /// The solvers divide this step where the flow needs a shorter one.
  void plan_time_step()
  {
    const double rows_crossed = 2 * M_PI * std::max(trough, crest) / rows.height;
    // BDF2 needs more steps to a period than leapfrog. In each, the surface crosses a small part of
    // a row.
    const double steps = start.is_violent ? 0 : (keys.has_air() ? 4 : 10) * rows_crossed;
    double step =
        plan.shortest_period / std::ceil(std::max(keys.has_air() ? 64. : 100., steps) - 1e-6);
    if (keys.has_air())
      step = std::min(step, 0.3 * std::sqrt(finest_cell / gravity));
    if (const double speed = norm(plan.current); speed > 0)
      step = std::min(step, (keys.has_air() ? 0.2 : 0.035) * finest_cell / speed);
    plan.time_step = std::ldexp(step, -plan.refinements);
  }

private:
  void survey_waves()
  {
    amplitude = crest = trough = start.amplitude;
    for (const TankLayer &layer : plan.layers)
    {
      const LinearWaterWave wave = layer.design.design_wave();
      plan.shortest_period = std::min(plan.shortest_period, layer.design.period);
      shortest_intrinsic =
          std::min(shortest_intrinsic,
                   layer.design.options.current == 0 ? layer.design.period : wave.period());
      if (!layer.maker)
        continue;
      const bool is_absorbed =
          std::any_of(plan.layers.begin(), plan.layers.end(),
                      [&](const TankLayer &other) { return other.face == (layer.face ^ 1); });
      // Waves shoal over a bed, but pass a body with little change.
      const double shoaling = std::sqrt(layer.design.depth / start.shallowest);
      const double gain =
          (is_absorbed ? 1 : 2) * (plan.meshed ? std::min(shoaling, 1.5) : shoaling);
      amplitude = std::max(amplitude, (layer.maker->crest + layer.maker->trough) / 2);
      crest += gain * layer.maker->crest;
      trough += gain * layer.maker->trough;
    }
    if (start.amplitude > 0 || plan.layers.empty())
    {
      plan.shortest_period = std::min(plan.shortest_period, start.period);
      shortest_intrinsic = std::min(shortest_intrinsic, start.period);
    }
    wave_number = LinearWaterWave(shortest_intrinsic, start.deepest, gravity).wave_number();
    if (!start.is_violent)
      plan.column = std::min(plan.column, 1 / wave_number);
  }

  double automatic_row_height(double room) const
  {
    if (start.is_violent)
      return std::min(finest_cell, plan.column / 8);
    if (keys.has_air())
      return std::min(0.04 * std::min(start.deepest, 1 / wave_number), start.shallowest / 8);
    return std::min(std::max(std::min(0.02 * start.deepest, 0.03 / wave_number), 0.6 * amplitude),
                    room / 3);
  }

  void plan_level_rows()
  {
    // Water that falls can splash up to twice as high as it stood.
    const std::vector<double> automatic =
        start.is_violent ? std::vector{-start.deepest, 2.5 * plan.column - start.deepest}
                         : std::vector{-1.3 * trough, 1.3 * crest};
    const std::vector<double> range =
        *(keys.elevation_range = keys.elevation_range.value_or(automatic));
    trough = -range[0] / 1.3;
    crest = range[1] / 1.3;
    rows.height = *(keys.row_height = keys.row_height.value_or(
                        automatic_row_height(0.9 * start.shallowest + range[0])));

    // These rows hold the smeared surface too.
    const double margin = (keys.has_air() ? 3 : 2) * plan.fine_row_height();
    const auto rows_to = [&](double extent) { return std::ceil(extent / rows.height - 1e-6); };
    const double above = rows_to(range[1] + margin + plan.fine_row_height());
    double below = rows_to(margin - range[0]);
    rows.reach_bed = below * rows.height >= (plan.meshed ? 0.8 : 0.95) * start.shallowest;
    if (!(rows.height > 0) || (rows.reach_bed && (plan.meshed || !keys.has_air())))
      throw input_error(
          settings.place("Mesh/Elevation range"),
          fmt::format("a trough of {:.3g} and the rows around it do not fit into the least depth, "
                      "{:.3g}. Lower the waves, this range or the Row height{}.",
                      range[0], start.shallowest,
                      plan.meshed ? ", or mesh the air too" : ", or set an Air density"));
    if (rows.reach_bed)
      below = rows_to(start.deepest / plan.terraces.most_storeys());
    if (above + below > 1000)
      throw input_error(
          settings.place("Mesh/Row height"),
          fmt::format("makes {:g} rows. Raise it, or narrow the Elevation range.", above + below));
    rows.level = static_cast<int>(above + below);
    rows.lowest_level = rows.reach_bed ? -never : -below * rows.height;
    rows.highest_level = above * rows.height;
  }

  void plan_deep_rows()
  {
    const int storeys = plan.terraces.most_storeys();
    double count = std::max(std::sqrt(2.9 * wave_number * start.deepest), 3.);
    if (rows.reach_bed)
      count = (start.deepest - start.shallowest) / std::max(storeys - 1, 1) / rows.height;
    else if (storeys > 1)
      count = std::max({count, 4., start.deepest / storeys / finest_cell});
    else if (norm(plan.current) > 0 && !plan.has_level_bed)
      count = std::max(count, start.deepest / finest_cell);
    rows.in_storey = static_cast<int>(std::clamp(std::ceil(count), 1., 100.));
    rows.deep = (storeys - (rows.reach_bed ? 1 : 0)) * rows.in_storey;
  }

  void plan_air_rows()
  {
    const double level = rows.highest_level;
    const double automatic =
        start.is_violent ? 2 * level + start.deepest
                         : std::max(std::min(0.6 * start.deepest, 1.5 / wave_number), 2 * level);
    rows.top = *(keys.air_height = keys.air_height.value_or(automatic));
    if (rows.top < level + rows.height)
      throw input_error(settings.place("Mesh/Air height"),
                        fmt::format("leaves no room above the rows of the surface, which reach "
                                    "{:.3g}. Raise it, or lower the Elevation range.",
                                    level));
    const double room = (rows.top - level) / rows.height;
    rows.air = static_cast<int>(
        std::clamp(std::ceil(start.is_violent ? std::sqrt(room) : std::sqrt(room) / 2), 2., 20.));
  }

  TankPlan &plan;
  TankRows &rows;
  const TankSurvey &start;
  Case &settings;
  TankSettings &keys;
  double gravity;
  double finest_cell;
  double shortest_intrinsic = never;
  double wave_number = 0;
  double amplitude = 0;
  double crest = 0;
  double trough = 0;
};
} // namespace

void lay_out_rows(TankPlan &plan, const TankSurvey &start, Case &settings)
{
  RowPlanner planner(plan, start, settings);
  planner.plan_rows();
  planner.plan_time_step();
}
} // namespace anechoic::wave_tank
