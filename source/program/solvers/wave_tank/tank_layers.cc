#include "solvers/wave_tank/tank_layers.h"

#include "setup/design/wave_layer_design.h"
#include "input/formula_terms.h"
#include "setup/layers/layer_request.h"
#include "mesh/box_faces.h"

#include <anechoic/absorbers/tuning.h>
#include <anechoic/equations/water_waves.h>

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
constexpr std::array<const char *, 4> face_names{"xmin", "xmax", "ymin", "ymax"};

std::vector<const BoundarySettings *> faces_of(Case &settings)
{
  const auto listed = [](const auto &faces) { return std::vector(faces.begin(), faces.end()); };
  return settings.dimension == 2 ? listed(box_faces<1>(settings)) : listed(box_faces<2>(settings));
}

int cells_in(double width, double size)
{
  return static_cast<int>(std::clamp(std::ceil(width / size - 0.25), 1., 1e6));
}

TankLayer plan_layer(const TankPlan &plan, int face, BoundarySettings &boundary,
                     double default_period, Case &settings)
{
  TankLayer layer;
  layer.face = face;
  layer.entrance =
      (face % 2 == 0 ? settings.mesh.lower_corner : settings.mesh.upper_corner)[face / 2];
  layer.profile = boundary.profile;
  layer.damps_mass = *(boundary.mass_damping = boundary.mass_damping.value_or(true));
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
                      "of a wave maker is its Incoming period. Leave it auto.");
  const LinearWaterWave wave(layer.period, layer.still_depth, settings.medium.gravity);
  if (std::abs(*layer.amplitude) > wave.breaking_amplitude())
    throw input_error(
        settings.place(boundary, "Incoming amplitude"),
        fmt::format("this wave breaks from {:.3g} on, and the tank cannot follow that. Lower it.",
                    wave.breaking_amplitude()));
  if (const double size =
          std::ldexp(plan.lines[layer.axis()][1] - plan.lines[layer.axis()][0], -plan.refinements);
      size > wave.wavelength() / 6)
    settings.warn(
        settings.place("Mesh/Cells"),
        fmt::format(
            "cells of {:.3g} do not resolve the wavelength {:.3g}. Use 8 or more to a wavelength.",
            size, wave.wavelength()));
  return layer;
}

/// Returns a few words on the prediction.
std::string size_layer(TankPlan &plan, TankLayer &layer, const BoundarySettings &boundary,
                       std::optional<double> width, std::optional<double> strength,
                       const TankSurvey &start, Case &settings)
{
  const int across = 1 - layer.axis();
  const FieldExpressions &initial = settings.initial_state;
  const bool is_head_on =
      plan.lines.size() == 1 ||
      (!varies_along(initial.elevation, across) && initial.velocity.empty() &&
       !varies_along(settings.medium.depth, across) && settings.medium.depth_file.empty() &&
       !faces_of(settings)[2 * across]->is_open() &&
       !faces_of(settings)[2 * across + 1]->is_open());
  const WaveLayerDesign design(boundary, layer.period, start.amplitude == 0, is_head_on);
  WaterWaveLayer chosen{0,
                        layer.period,
                        layer.still_depth,
                        settings.medium.gravity,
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
    design.warn_of_miss(chosen, face_names[layer.face], boundary, settings);
  }
  layer.width = chosen.width;
  layer.strength = chosen.options.strength;
  Outlet &outlet = plan.outlets.emplace_back();
  outlet.boundary = boundary.name;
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

void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings)
{
  const std::vector<const BoundarySettings *> faces = faces_of(settings);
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
      TankLayer layer = plan_layer(plan, face, boundary,
                                   incoming_period > 0 ? incoming_period : start.period, settings);
      const LinearWaterWave wave(layer.period, layer.still_depth, settings.medium.gravity);
      const double length =
          settings.mesh.upper_corner[face / 2] - settings.mesh.lower_corner[face / 2];
      const double size = length / settings.mesh.cells[face / 2];
      const std::optional<int> fine_cells = value(asked.cells, "Cells");
      std::optional<double> width = value(asked.width, "Width");
      if (!width && fine_cells)
        width = *fine_cells * std::ldexp(size, -plan.refinements);
      const std::string prediction = size_layer(plan, layer, boundary, width,
                                                value(asked.strength, "Strength"), start, settings);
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
