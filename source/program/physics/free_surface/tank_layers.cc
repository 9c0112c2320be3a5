#include "physics/free_surface/tank_layout.h"

#include "input/formula_terms.h"
#include "mesh/box_faces.h"
#include "setup/layers/layer_request.h"
#include "setup/waves/wave_survey.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/design/wave_layer_design.h>
#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
constexpr std::array<const char *, 4> face_names{"xmin", "xmax", "ymin", "ymax"};

int cells_in(double width, double size)
{
  return static_cast<int>(std::clamp(std::ceil(width / size - 0.25), 1., 1e6));
}

TankLayer plan_layer(const TankPlan &plan, int face, BoundarySettings &boundary,
                     double default_period, const Case &settings, Warnings &warnings)
{
  TankLayer layer;
  layer.face = face;
  layer.entrance =
      (face % 2 == 0 ? settings.mesh.lower_corner : settings.mesh.upper_corner)[face / 2];
  layer.profile = boundary.profile;
  std::optional<bool> &damps_mass = boundary.own.get<TankBoundarySettings>().mass_damping;
  layer.damps_mass = *(damps_mass = damps_mass.value_or(true));
  layer.period = *(boundary.design_period = boundary.design_period.value_or(
                       boundary.incoming.period.value_or(default_period)));
  layer.amplitude = boundary.incoming.amplitude;

  double shallowest = never;
  for (int i = 0; i <= 100; ++i)
  {
    Site x;
    if (const int other = 1 - layer.axis(); plan.lines.size() == 2)
      x[other] = plan.lines[other].front() +
                 (plan.lines[other].back() - plan.lines[other].front()) * i / 100;
    x[layer.axis()] = layer.entrance;
    shallowest = std::min(shallowest, plan.still_depth(x));
    layer.still_depth = std::max(layer.still_depth, plan.still_depth(x));
  }
  if (!layer.amplitude)
    return layer;
  if (shallowest < 0.99 * layer.still_depth)
    throw input_error(settings.place(boundary, "Faces"),
                      fmt::format("the wave maker at {} needs one depth along it, and has {:.4g} "
                                  "to {:.4g}. Level the bed there.",
                                  face_names[face], shallowest, layer.still_depth));
  if (layer.period != *boundary.incoming.period)
    throw input_error(settings.place(boundary, "Design period"),
                      "a wave maker is designed for its Incoming period. Leave this auto.");
  const LinearWaterWave wave(layer.period, layer.still_depth, water_of(settings).gravity);
  if (std::abs(*layer.amplitude) > wave.breaking_amplitude())
    throw input_error(settings.place(boundary, "Incoming amplitude"),
                      fmt::format("this wave breaks from an amplitude of {:.3g}, which the tank "
                                  "cannot model. Lower the amplitude.",
                                  wave.breaking_amplitude()));
  if (const double size =
          std::ldexp(plan.lines[layer.axis()][1] - plan.lines[layer.axis()][0], -plan.refinements);
      size > wave.wavelength() / 6)
    warnings.add(
        settings.place("Mesh/Cells"),
        fmt::format(
            "cells of {:.3g} do not resolve the wavelength {:.3g}. Use 8 or more to a wavelength.",
            size, wave.wavelength()));
  return layer;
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

/// Returns a few words on the prediction.
std::string size_layer(TankPlan &plan, TankLayer &layer, const BoundarySettings &boundary,
                       std::optional<double> width, std::optional<double> strength,
                       const TankSurvey &start, const Case &settings, Warnings &warnings)
{
  const int across = 1 - layer.axis();
  const FieldExpressions &initial = settings.initial_state;
  const bool is_head_on = plan.lines.size() == 1 ||
                          (!varies_along(initial.own_scalar, across) && initial.velocity.empty() &&
                           !settings.equation->medium_varies_along(settings, across) &&
                           !box_faces(settings)[2 * across]->is_open() &&
                           !box_faces(settings)[2 * across + 1]->is_open());
  const double spread = start.amplitude == 0 ? 0 : 0.2;
  const WaveLayerDesign design{
      boundary.design_frequencies
          ? *stated_frequencies(boundary)
          : std::array{(1 - spread) / layer.period, (1 + spread) / layer.period},
      boundary.target_reflection, boundary.design_angle.value_or(is_head_on ? 0 : 30) * M_PI / 180};
  WaterWaveLayer chosen{0,
                        layer.period,
                        layer.still_depth,
                        water_of(settings).gravity,
                        {0, layer.profile, layer.damps_mass}};
  // A wave maker must also carry its own wave, and sees only echoes.
  if (layer.amplitude || settings.is_reference)
  {
    chosen.width = width.value_or(
        1.5 * LinearWaterWave(layer.period, layer.still_depth, chosen.gravity).wavelength());
    chosen.options.strength =
        strength.value_or(std::max(6., strength_for_reflection(boundary.target_reflection)));
  }
  else
  {
    chosen = design.least_layer(chosen, width, strength);
    warn_of_miss(design, chosen, face_names[layer.face], boundary, settings, warnings);
  }
  layer.width = chosen.width;
  layer.strength = chosen.options.strength;
  Outlet &outlet = plan.outlets.emplace_back();
  outlet.name = boundary.name;
  outlet.wave_layer = chosen;
  outlet.frequencies = design.frequencies;
  return fmt::format("predicted {:.1e}", design.predict(chosen));
}

void grow(TankPlan &plan, const TankLayer &layer, int cells)
{
  std::vector<double> &line = plan.lines[layer.axis()];
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
  const double start = line.back();
  for (int i = 1; i <= cells; ++i)
    line.push_back(start + layer.outward() * layer.width * i / cells);
  if (layer.outward() < 0)
    std::reverse(line.begin(), line.end());
}
} // namespace

void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings, Warnings &warnings)
{
  const std::vector<const BoundarySettings *> faces = box_faces(settings, warnings);
  double incoming_period = 0;
  for (const BoundarySettings &boundary : settings.boundaries)
    incoming_period = std::max(incoming_period, boundary.incoming.period.value_or(0));

  for (BoundarySettings &boundary : settings.boundaries)
  {
    const std::size_t n_sides = std::count(faces.begin(), faces.end(), &boundary);
    if (!boundary.is_open() || n_sides == 0)
      continue;
    const BoundarySettings asked = boundary;
    boundary.layer = {LayerModel::alhc};
    boundary.width.clear();
    boundary.cells.clear();
    boundary.strength.clear();
    for (int face = 0; face < static_cast<int>(faces.size()); ++face)
    {
      if (faces[face] != &boundary)
        continue;
      const auto value = [&](const auto &values, const std::string &key) {
        return value_for_side(values, boundary.width.size(), n_sides,
                              settings.place(boundary, key));
      };
      TankLayer layer =
          plan_layer(plan, face, boundary, incoming_period > 0 ? incoming_period : start.period,
                     settings, warnings);
      const LinearWaterWave wave(layer.period, layer.still_depth, water_of(settings).gravity);
      const double length =
          settings.mesh.upper_corner[face / 2] - settings.mesh.lower_corner[face / 2];
      const double size = length / settings.mesh.cells[face / 2];
      const std::optional<int> fine_cells = value(asked.cells, "Cells");
      std::optional<double> width = value(asked.width, "Width");
      if (!width && fine_cells)
        width = *fine_cells * std::ldexp(size, -plan.refinements);
      const std::string prediction =
          size_layer(plan, layer, boundary, width, value(asked.strength, "Strength"), start,
                     settings, warnings);
      const int cells =
          fine_cells ? ((*fine_cells - 1) >> plan.refinements) + 1
                     : std::max(cells_in(layer.width, size),
                                cells_in(layer.width,
                                         std::ldexp(wave.wavelength(), plan.refinements - 3)));

      // The wave maker stays, so that its wave arrives at the same time.
      const bool is_moved = settings.is_reference && !layer.amplitude;
      if (is_moved)
      {
        TankLayer margin = layer;
        const int margin_cells =
            cells_in(settings.extension.value_or(
                         std::min(wave.phase_speed() * settings.end_time / 2, 2 * length)),
                     size);
        margin.width = margin_cells * size;
        grow(plan, margin, margin_cells);
        layer.entrance += layer.outward() * margin.width;
      }
      if (boundary.placement == Placement::outside || is_moved)
        grow(plan, layer, cells);
      else if (layer.width > length * (1 + 1e-9) ||
               (asked.width.empty() && layer.width > 0.4 * length))
        throw input_error(settings.place(boundary, "Width"),
                          fmt::format("a layer {:g} wide leaves too little of the tank. Set a "
                                      "smaller Width, or Placement = outside.",
                                      layer.width));
      else
        layer.entrance -= layer.outward() * layer.width;

      plan.layers.push_back(layer);
      boundary.width.push_back(layer.width);
      boundary.cells.push_back(cells << plan.refinements);
      boundary.strength.push_back(layer.strength);
      plan.descriptions.push_back(fmt::format(
          "{} {} {}: width {:.4g}, cells {}, strength {:.3g}, period {:.4g}, wavelength {:.4g}; {}",
          layer.amplitude    ? "wave maker"
          : layer.damps_mass ? "alhc"
                             : "momentum damping",
          boundary.placement == Placement::outside ? "outside" : "inside", face_names[face],
          layer.width, cells << plan.refinements, layer.strength, layer.period, wave.wavelength(),
          prediction));
    }
  }
}
} // namespace anechoic::wave_tank
