#include "physics/free_surface/tank/gauges.h"
#include "physics/free_surface/tank/tank_stepper.h"
#include "setup/layers/side_views.h"
#include "solvers/solver.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{

template <int dim>
class TankSolver final : public Solver
{
public:
  TankSolver(const SolverInput &input, TankPlan tank_plan)
      : communicator(input.communicator), density(input.settings.medium.density),
        gravity(water_of(input.settings).gravity),
        place_of_range(input.settings.place("Mesh/Elevation range")),
        place_of_step(input.settings.place("Discretization/Time step")), plan(std::move(tank_plan)),
        mesh(plan, communicator), gauges(mesh, plan, input.settings, input.warnings),
        stepper(mesh, plan, input.settings)
  {
    const auto total = [&](auto count)
    { return std::llround(communicator.sum(static_cast<double>(count))); };
    totals.cells = total(mesh.cells.size());
    totals.layer_cells = total(std::count_if(mesh.cells.begin(), mesh.cells.end(),
                                             std::mem_fn(&TankMesh<dim>::Cell::in_layer)));
    totals.dofs =
        static_cast<std::int64_t>(stepper.now.heads.size()) + totals.cells * dim * n_points<dim>;
    totals.bytes = communicator.sum(
        stepper.equation.bytes() +
        static_cast<double>(mesh.points.size() *
                            (sizeof(mesh.points[0]) + (4 * dim + 7) * sizeof(double))));
    totals.discretization =
        fmt::format("cells in {} rows", (plan.deep_rows + plan.level_rows) << plan.refinements);
    totals.machinery = input.settings.discretization.linear_solver == LinearSolver::direct
                           ? "the direct linear solver"
                           : "the iterative linear solver";
    totals.automatic_time_step = plan.time_step;
    totals.step_limit = "the period of the waves, and the rows at the surface";
    totals.outline.area = area_of_box(input.settings);
    totals.is_implicit = true;
    totals.layers = plan.descriptions;
    totals.outlets = plan.outlets;
    totals.balance_names = {"volume", "volume_error"};
    try
    {
      require_within_limits(0);
    }
    catch (const Error &error)
    {
      throw Error(ExitStatus::bad_input, error.what());
    }
  }

  const SolverFacts &facts() const override { return totals; }

  void step(double time, double time_step) override
  {
    if (!stepper.step(time, time_step))
    {
      require_within_limits(time);
      throw Error(
          ExitStatus::diverged,
          place_of_step.says(fmt::format("the equations of the step at t = {:g} could not be "
                                         "solved. Lower the step, or allow more Solver iterations.",
                                         time)));
    }
    if (totals.late_warnings.empty())
      warn_of_long_step(time + time_step, time_step);
    totals.linear_iterations = stepper.equation.n_iterations;
    totals.matrix_builds = stepper.equation.n_builds;
  }

  void transfer_state(StateArchive &archive) override
  {
    stepper.transfer_state(archive);
    totals.linear_iterations = stepper.equation.n_iterations;
    totals.matrix_builds = stepper.equation.n_builds;
  }

  void require_bounded(double time) const override { require_within_limits(time); }

  double energy() const override
  {
    return density *
           integrate(
               [&](std::size_t i, double z, double fraction)
               {
                 return fraction * dot(stepper.now.velocities[i], stepper.now.velocities[i]) / 2 +
                        gravity * z * (fraction - stepper.water_fraction(-z));
               });
  }

  std::vector<double> balances() const override
  {
    return {integrate([](std::size_t, double, double fraction) { return fraction; }),
            stepper.volume_error()};
  }

  std::vector<double> probe_values() const override { return gauges.values(stepper.now); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const override
  {
    constexpr int n = n_points<dim>;
    CellFields fields{3,
                      false,
                      std::vector<SmallVector<3>>(n),
                      std::vector<double>(n),
                      {std::vector<double>(n)},
                      std::vector<SmallVector<3>>(n),
                      {}};
    auto velocity = stepper.now.velocities.begin();
    for (const auto &cell : mesh.cells)
    {
      AtPoints<dim, SmallVector<dim>> velocities;
      std::copy(velocity, velocity + n, velocities.begin());
      velocity += n;
      velocities = transform<dim>(points_to_nodes, velocities);
      const auto positions = mesh.node_positions(cell);
      fields.in_layer = cell.in_layer;
      for (int i = 0; i < n; ++i)
      {
        fields.scalar[i] = stepper.now.heads.local_element(cell.nodes[i]);
        fields.extras[0][i] = stepper.water_fraction(fields.scalar[i] - positions[i][dim - 1]);
        std::copy_n(positions[i].entries.begin(), dim, fields.points[i].entries.begin());
        std::copy_n(velocities[i].entries.begin(), dim, fields.velocity[i].entries.begin());
      }
      visit(fields);
    }
  }

private:
  /// The integral of integrand(point, height, water fraction), outside the layers.
  template <typename Integrand>
  double integrate(const Integrand &integrand) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      if (!mesh.cells[i / n_points<dim>].in_layer)
        sum +=
            mesh.points[i].weight * integrand(i, mesh.points[i].height(), stepper.now.fractions[i]);
    return communicator.sum(sum);
  }

  void warn_of_long_step(double time, double time_step)
  {
    double fastest = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      if (stepper.now.fractions[i] > 0.4 && stepper.now.fractions[i] < 0.9)
        fastest = std::max(fastest, std::abs(stepper.now.velocities[i][dim - 1]));
    if (communicator.max(fastest) * time_step > 0.2 * plan.fine_row_height())
      totals.late_warnings.push_back(place_of_step.says(
          fmt::format("at t = {:g} the surface crossed a fifth of a row in one step, which can be "
                      "unstable. Halve the step, and compare.",
                      time)));
  }

  void require_within_limits(double time) const
  {
    communicator.agree(
        [&]
        {
          for (std::size_t cell = 0; cell < mesh.cells.size(); ++cell)
            check_cell(cell, time);
        });
  }

  void check_cell(std::size_t index, double time) const
  {
    // The highest wave that does not break has a slope of 30 degrees.
    constexpr double steepest_slope = 0.58;
    const auto &cell = mesh.cells[index];
    const Jet<dim> head = Jet<dim>::of_nodes(mesh.nodal_values(cell, stepper.now.heads));
    for (int q = 0; q < n_points<dim>; ++q)
    {
      const std::size_t i = index * n_points<dim> + q;
      const auto &point = mesh.points[i];
      const double fraction = stepper.now.fractions[i];
      const auto stop = [&](const Place &place, const std::string &event, const std::string &remedy)
      {
        const std::string message = fmt::format(
            "{} at t = {:g} near {}. {}", event, time, point_text(point.position),
            totals.late_warnings.empty()
                ? remedy
                : "Lower the step first, since it was too long. If that does not help: " + remedy);
        throw Error(ExitStatus::diverged, place.text.empty() ? message : place.says(message));
      };
      if (cell.is_deep ? fraction < 0.95 : cell.neighbours.back() < 0 && fraction > 0.05)
        stop(place_of_range, "the surface left this range", "Widen it.");
      if (fraction < 0.4 || fraction > 0.9)
        continue;
      SmallVector<dim> slope = point.gradient(head.slope_at(q));
      const double upright = 1 - std::exchange(slope[dim - 1], 0);
      if (!(norm(slope) < steepest_slope * upright))
        stop({}, "the wave is breaking: its surface is steeper than 30 degrees",
             "The tank cannot model that. Lower the wave, or deepen the water.");
    }
  }

  Communicator communicator;
  double density;
  double gravity;
  Place place_of_range;
  Place place_of_step;
  TankPlan plan;
  TankMesh<dim> mesh;
  Gauges<dim> gauges;
  TankStepper<dim> stepper;
  SolverFacts totals;
};
} // namespace

std::unique_ptr<Solver> make_solver(const SolverInput &input, const TankPlan &plan)
{
  if (input.settings.dimension == 2)
    return std::make_unique<TankSolver<2>>(input, plan);
  return std::make_unique<TankSolver<3>>(input, plan);
}
} // namespace anechoic::wave_tank
