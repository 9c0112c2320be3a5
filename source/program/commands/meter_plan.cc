#include "commands/meter_plan.h"

#include "commands/schedule.h"
#include "commands/wider_case.h"

#include <anechoic/absorbers/tuning.h>

#include <fmt/format.h>

#include <numeric>

namespace anechoic
{
namespace
{
constexpr double allowed_share = 0.3;

/// A run is small if it has no more unknowns than this, and if the meter adds no more work than
/// this: roughly half a minute on one core. A unit of work is one explicit stage of one unknown.
constexpr double most_unknowns_of_small_run = 1e6;
constexpr double most_work_for_small_run = 2e10;

template <typename Predicate>
bool any_open_boundary(const Case &settings, const Predicate &holds)
{
  return std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [&](const BoundarySettings &boundary)
                     { return boundary.stands_for_open_space() && holds(boundary); });
}

bool is_exact(const BoundarySettings &boundary)
{
  return boundary.condition == Condition::exact;
}

Case reference_for(const Plan &plan)
{
  const Case &settings = plan.settings;
  Case reference = wider_case(settings);
  reference.discretization.linear_solver.reset();
  if (settings.is_on_grid())
    return reference;

  double target = 1e-3;
  for (const BoundarySettings &boundary : settings.boundaries)
    if (boundary.stands_for_open_space() && boundary.has_target)
      target = std::min(target, boundary.target_reflection);
  BetterLayers &layers = outdo_layers(plan, strength_for_reflection(target) + 2, reference);
  // An exact condition also takes the waves that graze a layer, and the Riemann invariant of a
  // nonlinear wave in 1D does so at any height. Only distance does as well.
  const bool needs_distance = settings.dimension > 1 ? any_open_boundary(settings, is_exact)
                                                     : settings.equation->is_nonlinear;
  const SurveyArea &area = plan.solver->facts().outline.area;
  const double distance =
      needs_distance ? std::min(settings.wave_speed() * settings.end_time / 2, 2 * area.size) : 0;
  layers.undamped_cells = static_cast<int>(
      std::clamp(distance / area.cell_size, settings.equation->is_nonlinear ? 2. : 1., 1e6));
  // A shadow knows neither the viscous stress at the entrance nor the echo of a strong vortex.
  layers.stand_alone =
      !settings.discretization.has_finite_elements() && !needs_distance &&
      !settings.equation->rules.carries_vortices &&
      !any_open_boundary(
          settings, [](const BoundarySettings &boundary)
          { return boundary.asks_for_layer() && boundary.placement == Placement::inside; });
  // A shadow must have the unknowns of its case, and a round side in a flow needs others.
  if (!layers.is_unsplit && !settings.medium.is_at_rest() && !settings.medium.varies() &&
      !settings.mesh.is_axisymmetric)
  {
    layers.stand_alone = layers.stand_alone && settings.mesh.is_box();
    if (layers.stand_alone)
      layers.is_unsplit = false;
  }
  if (layers.stand_alone)
  {
    reference.relaxations.clear();
    reference.point_sources = {};
  }
  return reference;
}

/// The unknowns of the @p reference, before it is built.
double unknowns_of(const Case &reference, const Plan &plan)
{
  const SolverFacts &facts = plan.solver->facts();
  const double per_cell = static_cast<double>(facts.dofs) / static_cast<double>(facts.cells);
  if (!reference.better_layers)
    return std::accumulate(reference.mesh.cells.begin(), reference.mesh.cells.end(), per_cell,
                           std::multiplies<>());

  const BetterLayers &layers = *reference.better_layers;
  const auto depth_of = [&](const BetterLayers::Size &size)
  { return size.cells + 1.5 * size.buffer_cells + *layers.undamped_cells; };
  double other_faces = facts.outline.n_open_faces;
  double on_faces = 0;
  for (const SideFacts &side : facts.outline.sides)
  {
    on_faces += side.n_faces * depth_of(layers.size_for(side.name));
    other_faces -= side.n_faces;
  }
  on_faces += std::max(other_faces, 0.) * depth_of(layers.of_other_sides);
  // The edges and corners are counted as on a cube.
  const auto in_region = static_cast<double>(facts.cells - facts.layer_cells);
  const int dim = reference.dimension;
  const double in_layers = in_region * (std::pow(1 + on_faces / (dim * in_region), dim) - 1);
  // A PML has at least about twice the unknowns of a plain cell.
  const double auxiliary = facts.layer_cells > 0 ? static_cast<double>(facts.auxiliary_dofs) /
                                                       static_cast<double>(facts.layer_cells)
                                                 : 0;
  const double per_layer_cell =
      per_cell +
      (reference.discretization.has_finite_elements() ? 0 : std::max(per_cell, auxiliary));
  return in_layers * per_layer_cell + (layers.stand_alone ? 0 : in_region * per_cell);
}

std::string obstacle_to_meter(const Plan &plan)
{
  const Case &settings = plan.settings;
  const SolverFacts &facts = plan.solver->facts();
  if (settings.equation->rules.has_own_layers)
    return "these equations have no meter; Reflection gauges measure a regular wave";
  if (facts.outline.n_open_faces == 0 && facts.outline.sides.empty())
    return "no face is open";
  if (settings.output.echo_meter == false)
    return "the Echo meter is off";
  if (plan.limits.has_random_data)
    return "the data are random, and a reference would draw other numbers";
  if (facts.layer_cells == facts.cells)
    return "every cell lies in a layer";
  if (!settings.output.echo_meter &&
      (settings.is_on_grid() || any_open_boundary(settings, is_exact)) &&
      !any_open_boundary(settings, std::mem_fn(&BoundarySettings::has_target)))
    return "no boundary has a target; Echo meter = true measures it all the same";
  return "";
}

MeterPlan meter_for(const Plan &plan)
{
  MeterPlan meter{std::nullopt, obstacle_to_meter(plan), 0};
  if (!meter.obstacle.empty())
    return meter;
  try
  {
    meter.reference = reference_for(plan);
  }
  catch (const Error &)
  {
    return {std::nullopt,
            "a wave enters through a face of the grid, which therefore cannot be moved", 0};
  }

  const Case &settings = plan.settings;
  const SolverFacts &facts = plan.solver->facts();
  const auto own = static_cast<double>(facts.dofs + facts.auxiliary_dofs);
  const double added = unknowns_of(*meter.reference, plan);
  meter.added_work = added / own;
  // Rough costs of an implicit step.
  const double cost = settings.discretization.has_finite_elements() ? 1000
                      : facts.is_implicit                           ? 50
                                                                    : 1;
  const double work = added * cost * facts.stages_per_step *
                      (100 + static_cast<double>(Schedule(settings).estimated_steps()));
  const bool is_small = own <= most_unknowns_of_small_run && work <= most_work_for_small_run;
  if (settings.output.echo_meter || is_small || meter.added_work <= allowed_share)
    return meter;
  return {std::nullopt,
          fmt::format(
              "it would add about {:.0f} % to the work; Echo meter = true measures it all the same",
              100 * meter.added_work),
          meter.added_work};
}
} // namespace

void plan_meter(Plan &plan, Warnings &warnings)
{
  plan.meter = meter_for(plan);
  Case &settings = plan.settings;
  settings.output.echo_meter = plan.meter.reference.has_value();
  for (const BoundarySettings &boundary : settings.boundaries)
    if (!plan.meter.reference && is_exact(boundary) && boundary.has_target &&
        settings.equation->rules.has_waves &&
        (settings.dimension > 1 || settings.medium.viscosity > 0))
      warnings.add(
          settings.place(boundary, "Target reflection"),
          fmt::format(
              "nothing checks this target. The exact condition reflects as much as the "
              "discretisation errs, which cannot be predicted, and the echo is not measured "
              "since {}. Measure it with compare, or set the target to none.",
              plan.meter.obstacle));
}

std::string describe(const MeterPlan &meter)
{
  return meter.reference ? fmt::format("echo meter on; it adds about {:.0f} % to the work\n",
                                       100 * meter.added_work)
                         : fmt::format("echo meter off, since {}\n", meter.obstacle);
}
} // namespace anechoic
