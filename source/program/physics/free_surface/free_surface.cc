#include "physics/free_surface/layout/tank_layout.h"
#include "physics/free_surface/sea_analysis.h"
#include "physics/free_surface/tank_keys.h"
#include "physics/water/reflection_gauges.h"
#include "physics/water/water.h"
#include "setup/domain.h"
#include "solvers/solver.h"
#include "support/memory.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// Refuses a tank that cannot fit into the memory, and chooses its linear solver.
void plan_resources(const TankPlan &plan, Case &settings, const Communicator &communicator)
{
  const int dim = settings.dimension;
  std::vector<double> counts;
  counts.reserve(2);
  for (int axis = 0; axis < plan.n_axes(); ++axis)
    counts.push_back(
        static_cast<double>(plan.lines[axis].size()) - 1 +
        (plan.meshed ? (plan.upper[axis] - plan.lower[axis]) / plan.cell_size[axis] - 1 : 0));
  const double columns = counts[0] * (dim == 3 ? counts[1] : 1);
  double rows = plan.rows.count();
  if (plan.meshed)
    rows += std::visit([](const auto &mesh) { return static_cast<double>(mesh.cells.size()); },
                       plan.meshed->mesh) /
            columns;
  const double cells = std::ldexp(rows * columns, dim * plan.refinements);
  const double bytes = cells * (12. * sizeof(double) * (dim + 1) * std::pow(3, dim) + 200) *
                       (tank_of(settings).has_air() ? 2 : 1);
  require_memory(bytes / communicator.size(), fmt::format("{:.3g} cells", cells),
                 size_place(settings));

  // A factorisation costs in proportion to the tank's length, but runs on one rank.
  const auto nodes_in = [&](double count) { return 2 * std::ldexp(count, plan.refinements) + 1; };
  const double section = nodes_in(rows) * (dim == 3 ? nodes_in(std::min(counts[0], counts[1])) : 1);
  std::optional<LinearSolver> &solver = settings.discretization.linear_solver;
  solver = solver.value_or(section * communicator.size() <= 300 ? LinearSolver::direct
                                                                : LinearSolver::iterative);
}

/// A force is taken over solid faces.
void check_forces(const Case &settings)
{
  for (const BoundarySettings &boundary : settings.boundaries)
    refuse_if(boundary.is_open() && std::count(settings.output.forces->begin(),
                                               settings.output.forces->end(), boundary.name) > 0,
              settings.place("Output/Forces"),
              fmt::format("'{}' is open, and a tank records the forces on walls. Give a body a "
                          "boundary of its own, with Condition = wall.",
                          boundary.name));
}

TankPlan make_plan(Case &settings, const Communicator &communicator, Warnings &warnings)
{
  TankPlan plan;
  if (!settings.mesh.is_box())
    plan = plan_meshed_region(settings, communicator, warnings);
  communicator.agree(
      [&]
      {
        check_forces(settings);
        if (settings.mesh.is_box())
          plan = plan_box(settings, warnings);
        plan.mesh_place = mesh_place(settings);
        const TankSurvey start = survey_tank(plan, settings);
        settings.own.get<WaterSettings>().reference_depth = start.deepest;
        plan_sea_analysis(plan, start.deepest, settings);
        add_tank_layers(plan, start, settings, warnings);
        lay_out_rows(plan, start, settings);
        choose_reflection_gauges(settings, flume_of(plan, settings));
        plan_resources(plan, settings, communicator);
      });
  return plan;
}

class FreeSurface final : public WaterEquation
{
public:
  FreeSurface()
  {
    name = "free surface";
    description = "Free surface is a nonlinear wave tank, and uses the total velocity.";
    fields.title = "head";
    fields.extras = {"water_fraction"};
    has_vertical_axis = rules.has_own_layers = true;
    register_tank_keys(name);
  }

  void check_keys(Case &settings) const override
  {
    check_tank_keys(settings);
    WaterEquation::check_keys(settings);
  }

  void complete(Case &settings, Warnings & /*warnings*/) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    const TimeScheme scheme = tank_of(settings).has_air() ? TimeScheme::leapfrog : TimeScheme::bdf2;
    keys.method = keys.method.value_or(Method::finite_element);
    keys.degree = keys.degree.value_or(2);
    keys.time_scheme = keys.time_scheme.value_or(scheme);
    for (const auto &[key, fits] : {std::pair{"Method", keys.has_finite_elements()},
                                    {"Degree", keys.degree == 2},
                                    {"Time scheme", keys.time_scheme == scheme}})
      refuse_if(!fits, settings.place(std::string("Discretization/") + key),
                "the tank has finite elements of degree 2, with bdf2 for one phase and leapfrog "
                "for two. Leave this auto.");
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return [tank = make_plan(settings, communicator, warnings)](const SolverInput &input)
    { return make_solver(input, tank); };
  }

  void finish_plan(Case &settings, Warnings &warnings) const override
  {
    WaterEquation::finish_plan(settings, warnings);
    check_sea_times(settings, warnings);
    if (settings.end_time > 0 && tank_of(settings).settling_time > settings.end_time)
      warnings.add(
          settings.place("Initial state/Settling time"),
          "outlasts the run, so all its results are damped. Shorten it, or run for longer.");
  }

  bool has_own_initial_state(const Case &settings) const override
  {
    return !tank_of(settings).level_set.empty();
  }

  FarSystems far_systems() const override { return {}; }
};

const bool is_registered = register_equation(std::make_unique<FreeSurface>());
} // namespace
} // namespace anechoic::wave_tank
