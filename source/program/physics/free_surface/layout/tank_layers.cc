#include "physics/free_surface/layout/tank_layout.h"

#include "input/formula_terms.h"
#include "setup/layers/layer_request.h"
#include "setup/waves/wave_survey.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/design/wave_layer_design.h>

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
int cells_in(double width, double size)
{
  return static_cast<int>(std::clamp(std::ceil(width / size - 0.25), 1., 1e6));
}

/// The layer of one face with its depth and its wave, but with no size yet.
TankLayer begin_layer(const TankPlan &plan, int face, BoundarySettings &boundary,
                      const Case &settings, Warnings &warnings)
{
  TankLayer layer;
  layer.face = face;
  layer.entrance = (face % 2 == 0 ? plan.lower : plan.upper)[face / 2];
  WaterWaveLayer &design = layer.design;
  design.gravity = water_of(settings).gravity;
  design.options.profile = boundary.profile;
  std::optional<bool> &damps_mass = boundary.own.get<TankBoundarySettings>().mass_damping;
  design.options.damps_mass = *(damps_mass = damps_mass.value_or(true));

  double shallowest = never;
  for (int i = 0; i <= 100; ++i)
  {
    Site x = plan.lower + (i / 100.) * (plan.upper - plan.lower);
    x[layer.axis()] = layer.entrance;
    shallowest = std::min(shallowest, plan.still_depth(x));
    design.depth = std::max(design.depth, plan.still_depth(x));
  }
  if (!boundary.has_incoming_wave())
    return layer;
  if (shallowest < 0.99 * design.depth)
    throw input_error(settings.place(boundary, "Faces"),
                      fmt::format("the wave maker at {} needs one depth along it, and has {:.4g} "
                                  "to {:.4g}. Level the bed there.",
                                  face_names[face], shallowest, design.depth));
  design.options.current = -layer.outward() * plan.current[layer.axis()];
  const double size = plan.fine_cell_size(layer.axis());
  layer.maker =
      plan_wave(boundary, {design.depth, design.options.current, size}, settings, warnings);
  design.period = boundary.design_period.value_or(layer.maker->period);
  if (design.period != boundary.incoming.period.value_or(design.period))
    throw input_error(settings.place(boundary, "Design period"),
                      "a wave maker is designed for its Incoming period. Leave this auto.");
  refuse_if(!LinearWaterWave::on_current(design.period, design.depth, design.options.current,
                                         design.gravity),
            settings.place(boundary, "Design period"),
            "the current blocks a wave of this period. Leave this auto.");
  if (const double wavelength = design.design_wave().wavelength(); size > wavelength / 6)
    warnings.add(
        settings.place(plan.meshed ? "Mesh/File" : "Mesh/Cells"),
        fmt::format(
            "cells of {:.3g} do not resolve the wavelength {:.3g}. Use 8 or more to a wavelength.",
            size, wavelength));
  return layer;
}

/// An absorber serves the longest incoming wave, or else the initial state.
void choose_wave_of_absorber(TankLayer &layer, const std::vector<TankLayer> &layers,
                             const BoundarySettings &boundary, const TankSurvey &start)
{
  WaterWaveLayer &design = layer.design;
  double longest = 0;
  for (const TankLayer &other : layers)
    if (other.maker)
    {
      longest = std::max(longest, other.design.period);
      design.options.current += other.face == (layer.face ^ 1) ? other.design.options.current : 0;
    }
  design.period = boundary.design_period.value_or(longest > 0 ? longest : start.period);
  if (!LinearWaterWave::on_current(design.period, design.depth, design.options.current,
                                   design.gravity))
    design.options.current = 0;
}

void warn_of_miss(const WaveLayerDesign &design, const WaterWaveLayer &layer,
                  const std::string &face, const BoundarySettings &boundary, const Case &settings,
                  Warnings &warnings)
{
  const double echo = design.predict(layer);
  if (echo <= design.target)
    return;
  WaterWaveLayer best = layer;
  best.options.damps_mass = true;
  best = design.least_layer(best);
  const bool can_be_met = design.predict(best) <= design.target;
  warnings.add_once(
      "missed target", settings.place(boundary, can_be_met ? "Width" : "Target reflection"),
      fmt::format("{} is predicted to reflect {:.1e}, and the Target reflection is {:g}. {}", face,
                  echo, design.target,
                  can_be_met ? fmt::format("Width = {:.4g} and Strength = {:.3g} meet it{}. Set "
                                           "those, or raise the target.",
                                           best.width, best.options.strength,
                                           layer.options.damps_mass ? "" : ", with Mass damping")
                             : "No layer of up to three wavelengths meets it. Set a larger Width, "
                               "or raise the target."));
}

WaveLayerDesign goal_of(const TankPlan &plan, const TankLayer &layer,
                        const BoundarySettings &boundary, const TankSurvey &start,
                        const Case &settings)
{
  const int across = 1 - layer.axis();
  const FieldExpressions &initial = settings.initial_state;
  const auto is_open = [&](int face)
  { return plan.ends[face] >= 0 && settings.boundaries[plan.ends[face]].is_open(); };
  const bool is_head_on =
      plan.n_axes() == 1 ||
      (!plan.meshed && !varies_along(initial.own_scalar, across) &&
       !varies_along(tank_of(settings).level_set, across) && initial.velocity.empty() &&
       !settings.equation->medium_varies_along(settings, across) && !is_open(2 * across) &&
       !is_open(2 * across + 1));
  const bool is_regular =
      start.amplitude == 0 &&
      std::none_of(settings.boundaries.begin(), settings.boundaries.end(),
                   [](const BoundarySettings &other)
                   { return other.has_incoming_wave() && !other.incoming.is_tone(); });
  const double spread = is_regular ? 0 : 0.2;
  return {boundary.design_frequencies
              ? *stated_frequencies(boundary)
              : std::array{(1 - spread) / layer.design.period, (1 + spread) / layer.design.period},
          boundary.target_reflection,
          boundary.design_angle.value_or(is_head_on ? 0 : 30) * M_PI / 180};
}

void size_layer(TankLayer &layer, const WaveLayerDesign &goal, const BoundarySettings &boundary,
                std::optional<double> width, std::optional<double> strength, const Case &settings,
                Warnings &warnings)
{
  WaterWaveLayer &design = layer.design;
  // A wave maker must also carry its own wave, and sees only echoes.
  if (layer.maker || settings.is_reference)
  {
    design.width = width.value_or(1.5 * design.design_wave().wavelength());
    design.options.strength =
        strength.value_or(std::max(6., strength_for_reflection(boundary.target_reflection)));
    return;
  }
  design = goal.least_layer(design, width, strength);
  if (boundary.has_target)
    warn_of_miss(goal, design, face_names[layer.face], boundary, settings, warnings);
}

void grow(TankPlan &plan, const TankLayer &layer, double width, int cells)
{
  std::vector<double> &line = plan.lines[layer.axis()];
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
  const double start = line.back();
  for (int i = 1; i <= cells; ++i)
    line.push_back(start + layer.outward() * width * i / cells);
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
}

void place_layer(TankPlan &plan, TankLayer &layer, int cells, const BoundarySettings &asked,
                 const Case &settings)
{
  const double length = plan.upper[layer.axis()] - plan.lower[layer.axis()];
  const double size = plan.cell_size[layer.axis()];
  const double width = layer.design.width;
  // The wave maker stays, so that its wave arrives at the same time.
  const bool is_moved = settings.is_reference && !layer.maker;
  if (is_moved)
  {
    const double speed = layer.design.design_wave().phase_speed();
    const int margin = cells_in(
        settings.extension.value_or(std::min(speed * settings.end_time / 2, 2 * length)), size);
    grow(plan, layer, margin * size, margin);
    layer.entrance += layer.outward() * margin * size;
  }
  if (asked.placement == Placement::outside || is_moved)
    grow(plan, layer, width, cells);
  else if (width > length * (1 + 1e-9) || (asked.width.empty() && width > 0.4 * length))
    throw input_error(settings.place(asked, "Width"),
                      fmt::format("a layer {:g} wide leaves too little of the tank. Set a "
                                  "smaller Width, or Placement = outside.",
                                  width));
  else
    layer.entrance -= layer.outward() * width;
}

std::string describe(const TankLayer &layer, const BoundarySettings &boundary, double prediction)
{
  const WaterWaveLayer &design = layer.design;
  std::string text = fmt::format(
      "{} {} {}: width {:.4g}, cells {}, strength {:.3g}, period {:.4g}, wavelength {:.4g}; "
      "predicted {:.1e}",
      layer.maker                          ? "wave maker"
      : design.options.damps_incoming_only ? "incoming"
      : design.options.damps_mass          ? "alhc"
                                           : "momentum damping",
      boundary.placement == Placement::outside ? "outside" : "inside", face_names[layer.face],
      design.width, boundary.cells.back(), design.options.strength, design.period,
      design.design_wave().wavelength(), prediction);
  if (layer.maker)
    text += "; it makes " + layer.maker->name;
  if (layer.maker && layer.maker->arrival)
    text += fmt::format(", whose crest enters at t = {:.4g}", layer.maker->arrival(design.width));
  return text;
}

void plan_boundary(TankPlan &plan, int index, const TankSurvey &start, Case &settings,
                   Warnings &warnings)
{
  BoundarySettings &boundary = settings.boundaries[index];
  const BoundarySettings asked = boundary;
  const std::size_t n_sides = std::count(plan.ends.begin(), plan.ends.end(), index);
  boundary.layer = {asked.layer.empty() ? LayerModel::alhc : asked.layer[0]};
  boundary.width.clear();
  boundary.cells.clear();
  boundary.strength.clear();
  for (TankLayer &layer : plan.layers)
  {
    if (plan.ends[layer.face] != index)
      continue;
    const auto value = [&](const auto &values, const std::string &key) {
      return value_for_side(values, boundary.width.size(), n_sides, settings.place(boundary, key));
    };
    if (!layer.maker)
      choose_wave_of_absorber(layer, plan.layers, asked, start);
    boundary.design_period = layer.design.period;
    layer.design.options.damps_incoming_only =
        boundary.layer[0] == LayerModel::incoming && !settings.is_reference;

    const std::optional<int> fine_cells = value(asked.cells, "Cells");
    std::optional<double> width = value(asked.width, "Width");
    if (!width && fine_cells)
      width = *fine_cells * plan.fine_cell_size(layer.axis());
    const WaveLayerDesign goal = goal_of(plan, layer, boundary, start, settings);
    size_layer(layer, goal, boundary, width, value(asked.strength, "Strength"), settings, warnings);
    const double eighth = std::ldexp(layer.design.design_wave().wavelength(), plan.refinements - 3);
    const int cells =
        fine_cells ? ((*fine_cells - 1) >> plan.refinements) + 1
                   : cells_in(layer.design.width, std::min(plan.cell_size[layer.axis()], eighth));
    place_layer(plan, layer, cells, asked, settings);

    boundary.width.push_back(layer.design.width);
    boundary.cells.push_back(cells << plan.refinements);
    boundary.strength.push_back(layer.design.options.strength);
    Outlet &outlet = plan.outlets.emplace_back();
    outlet.name = boundary.name;
    outlet.wave_layer = layer.design;
    outlet.frequencies = goal.frequencies;
    plan.descriptions.push_back(describe(layer, boundary, goal.predict(layer.design)));
  }
}
} // namespace

void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings, Warnings &warnings)
{
  for (int face = 0; face < 2 * plan.n_axes(); ++face)
    if (const int index = plan.ends[face]; index >= 0 && settings.boundaries[index].is_open())
      plan.layers.push_back(
          begin_layer(plan, face, settings.boundaries[index], settings, warnings));
  for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
  {
    const BoundarySettings &boundary = settings.boundaries[index];
    const bool has_end = std::count(plan.ends.begin(), plan.ends.end(), index) > 0;
    refuse_if(boundary.has_incoming_wave() && !has_end, settings.place(boundary, "Faces"),
              "a wave maker needs an end of the tank. Name one, such as xmin.");
    if (boundary.is_open() && has_end)
      plan_boundary(plan, index, start, settings, warnings);
  }
}
} // namespace anechoic::wave_tank
