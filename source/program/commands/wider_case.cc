#include "commands/wider_case.h"

#include "input/formula_terms.h"
#include "mesh/box_faces.h"

#include <anechoic/absorbers/tuning.h>

#include <algorithm>

namespace anechoic
{
namespace
{
bool has_open_space(const Case &settings)
{
  return std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     std::mem_fn(&BoundarySettings::stands_for_open_space));
}

/// There is no layer behind it, so nothing may return in time: not even the grid's fast spurious
/// waves, nor what viscosity spreads.
double safe_extension(const Case &settings, int axis)
{
  const double speed = std::abs(settings.medium.mean_flow[axis]) +
                       (settings.equation->rules.has_waves ? settings.wave_speed() : 0);
  return speed * settings.end_time +
         8 * std::sqrt(settings.medium.viscosity / settings.medium.density * settings.end_time);
}

void widen_box(Case &settings)
{
  const auto faces = box_faces(settings);
  MeshSettings mesh = settings.mesh;
  mesh.refinements = 0;
  for (int axis = 0; axis < settings.dimension; ++axis)
  {
    mesh.cells[axis] = box_cells(settings, axis);
    const double spacing = (mesh.upper_corner[axis] - mesh.lower_corner[axis]) / mesh.cells[axis];
    const double added = std::clamp(
        std::ceil(settings.extension.value_or(safe_extension(settings, axis) + 8 * spacing) /
                      spacing -
                  1e-6),
        1., 1e8);
    for (int end = 0; end < 2; ++end)
    {
      const BoundarySettings *const boundary = faces[2 * axis + end];
      if (boundary == nullptr || !boundary->is_open())
        continue;
      if (boundary->has_incoming_wave() && !varies_in_space(boundary->incoming.pressure))
        throw input_error(settings.place(*boundary, "Condition"),
                          "compare moves this face, so it needs the wave that enters as an "
                          "Incoming pressure in space and time. Give the wave in that form.");
      mesh.cells[axis] += static_cast<int>(added);
      (end == 0 ? mesh.lower_corner : mesh.upper_corner)[axis] +=
          (end == 0 ? -1 : 1) * added * spacing;
    }
  }
  settings.mesh = mesh;
}

/// The layer's plan puts undamped cells first.
void ask_for_best_layer(BoundarySettings &boundary, const Case &settings)
{
  BoundarySettings best;
  best.name = boundary.name;
  best.faces = boundary.faces;
  best.penalty = 1;
  best.target_reflection = 1e-8;
  if (settings.equation->rules.needs_no_layer_in_1d && settings.dimension == 1)
  {
    best.layer = {LayerModel::alhc};
    best.strength = {0};
  }
  best.incoming = boundary.incoming;
  if (boundary.vortex_radius != never)
    best.vortex_radius = boundary.vortex_radius;
  best.takes_steady_profile = boundary.takes_steady_profile;
  best.flow_rate = boundary.flow_rate;
  boundary = best;
}
} // namespace

Case with_artificial_boundaries_open(Case settings)
{
  const std::optional<std::vector<std::string>> &names = settings.artificial_boundaries;
  if (!names && has_open_space(settings))
    return settings;
  for (BoundarySettings &boundary : settings.boundaries)
  {
    const bool is_artificial =
        names ? std::count(names->begin(), names->end(), boundary.name) > 0
              : boundary.condition == Condition::prescribed && !boundary.has_incoming_wave();
    if (!is_artificial || boundary.stands_for_open_space())
      continue;
    refuse_if(
        boundary.has_incoming_wave() || settings.equation->rules.has_own_layers,
        settings.place("Comparison/Artificial boundaries"),
        "compare cannot move '" + boundary.name +
            "', since it drives the case or is the wall of a tank. Remove it from this list.");
    boundary.condition = Condition::characteristic;
  }
  return settings;
}

Case wider_case(Case settings)
{
  if (!has_open_space(settings) ||
      static_cast<int>(settings.mesh.periodic.size()) == settings.dimension)
    throw input_error(
        settings.place("Boundaries"),
        "no face is open, so there is nothing to compare. Use characteristic or exact "
        "on one, or name a closed one in Comparison/Artificial boundaries.");
  settings.is_reference = true;
  settings.output.probes.clear();
  settings.output.far_field.clear();
  if (settings.equation->rules.has_own_layers)
    return settings;
  if (settings.is_on_grid())
    widen_box(settings);
  else
    for (BoundarySettings &boundary : settings.boundaries)
      if (boundary.stands_for_open_space())
        ask_for_best_layer(boundary, settings);
  return settings;
}

BetterLayers &outdo_layers(const Plan &plan, double least_strength, Case &wider)
{
  const int degree = wider.discretization.lowest_degree();
  BetterLayers &layers = wider.better_layers.emplace();
  layers.of_other_sides = {static_cast<int>(cells_for_strength(least_strength, degree)),
                           least_strength};
  for (const SideFacts &side : plan.solver->facts().outline.sides)
    if (side.kind == LayerModel::pml)
    {
      const double thickness = std::max(1. * side.cells, side.width / side.cell_size - 1e-6);
      const int cells =
          std::max(static_cast<int>(std::ceil(1.5 * thickness)) + 2, layers.of_other_sides.cells);
      layers.by_side[side.name] = {
          cells, std::max(std::min(1.5 * side.strength + 1, 0.6 * degree * cells), least_strength),
          side.buffer, side.buffer_cells};
    }
  for (const BoundarySettings &boundary : plan.settings.boundaries)
  {
    for (BoundarySettings &better : wider.boundaries)
      if (boundary.frequency_shift)
        better.frequency_shift = boundary.frequency_shift;
    if (boundary.pml_form)
      layers.is_unsplit = boundary.pml_form == PmlForm::unsplit;
  }
  return layers;
}
} // namespace anechoic
