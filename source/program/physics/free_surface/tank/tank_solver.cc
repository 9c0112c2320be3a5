#include "physics/free_surface/tank/gauges.h"
#include "physics/free_surface/tank/surface_watch.h"
#include "physics/free_surface/tank/wave_budget.h"
#include "solvers/solver.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
/// A wave that loses more of its height in each wavelength draws a warning.
constexpr double tolerated_loss = 0.02;

SurveyArea area_of(const TankPlan &plan, const Case &settings)
{
  const Site extent = plan.upper - plan.lower;
  return {in_3d(plan.lower), in_3d(plan.upper), std::max(extent[0], extent[1]),
          std::min(plan.fine_cell_size(0), plan.fine_cell_size(plan.n_axes() - 1)),
          std::vector<std::vector<SmallVector<3>>>(settings.boundaries.size())};
}

template <int dim>
class TankSolver final : public Solver
{
public:
  TankSolver(const SolverInput &input, TankPlan tank_plan)
      : communicator(input.communicator), density(input.settings.medium.density),
        gravity(water_of(input.settings).gravity), end_time(input.settings.end_time),
        place_of_step(input.settings.place("Discretization/Time step")), plan(std::move(tank_plan)),
        mesh(plan, communicator), gauges(mesh, plan, input.settings, input.warnings),
        stepper((tank_of(input.settings).has_air()
                     ? make_two_phase_stepper<dim>
                     : make_one_phase_stepper<dim>)(mesh, plan, input.settings)),
        watch(mesh, plan, input.settings, stepper->fields())
  {
    const Case &settings = input.settings;
    for (const std::string &name : *settings.output.forces)
      for (int index = 0; index < static_cast<int>(settings.boundaries.size()); ++index)
        if (settings.boundaries[index].name == name)
          bodies.push_back(index);
    if (plan.first_maker() != nullptr)
      budget.emplace(mesh, plan, settings);
    set_facts(settings);
    try
    {
      require_bounded(0);
    }
    catch (const Error &error)
    {
      throw Error(ExitStatus::bad_input, error.what());
    }
  }

  const SolverFacts &facts() const override { return totals; }

  /// Divides the step where the flow needs a shorter one.
  void step(double time, double time_step) override
  {
    const double end = time + time_step;
    for (double left = time_step;; ++totals.extra_steps)
    {
      if (budget && budget->is_due(end - left))
        budget->sample(end - left, stepper->fields());
      const double n_parts = std::max(std::ceil(left / stepper->stable_step() - 1e-6), 1.);
      if (!(n_parts * plan.time_step < 1e3 * std::max(left, plan.time_step)))
        fail(end - left, "needs a step that is a thousand times too short");
      if (!stepper->step(end - left, left / n_parts))
        fail(end - left, "has equations that could not be solved");
      if (n_parts == 1)
        break;
      left -= left / n_parts;
    }
    update_facts();
    if (end > end_time - time_step / 2)
      warn_of_lost_height();
  }

  void transfer_state(StateArchive &archive) override
  {
    stepper->transfer_state(archive,
                            [&](Record &record)
                            {
                              if (record.is_exhausted())
                                return;
                              record(totals.extra_steps);
                              watch.transfer(record);
                              if (budget)
                                budget->transfer(record);
                            });
    update_facts();
  }

  void require_bounded(double time) const override
  {
    const TankFields<dim> fields = stepper->fields();
    for (const std::optional<std::string> &warning :
         {watch.check(fields, time), watch.check_balances(fields, stepper->spilled_share(), time)})
      if (warning)
        totals.late_warnings.push_back(*warning);
  }

  double energy() const override
  {
    const TankFields<dim> fields = stepper->fields();
    return density *
           integrate([&](std::size_t i, double z) { return fields.energy(i, z, gravity); });
  }

  std::vector<double> balances() const override
  {
    const TankFields<dim> fields = stepper->fields();
    return {integrate([&](std::size_t i, double) { return fields.fractions[i]; }),
            stepper->volume_error()};
  }

  /// The walls slip, so the force is that of the pressure.
  std::vector<double> forces() const override
  {
    const TankFields<dim> fields = stepper->fields();
    std::vector<double> sums(dim * bodies.size());
    for (const auto &point : mesh.boundary_points)
      for (std::size_t body = 0; body < bodies.size(); ++body)
        if (point.boundary == bodies[body] && point.kind == FaceKind::wall &&
            !mesh.cells[point.inside.first / n_points<dim>].in_layer)
        {
          const double pressure =
              fields.pressure(mesh.trace(point, fields.heads), mesh.trace(point, fields.surfaces),
                              point.position[dim - 1]);
          for (int d = 0; d < dim; ++d)
            sums[dim * body + d] += density * gravity * pressure * point.area[d];
        }
    return communicator.sum(sums);
  }

  std::vector<double> probe_values() const override { return gauges.values(stepper->fields()); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const override
  {
    constexpr int n = n_points<dim>;
    const TankFields<dim> state = stepper->fields();
    CellFields fields{3,
                      false,
                      std::vector<SmallVector<3>>(n),
                      std::vector<double>(n),
                      {std::vector<double>(n)},
                      std::vector<SmallVector<3>>(n),
                      {}};
    for (std::size_t index = 0; index < mesh.cells.size(); ++index)
    {
      const auto &cell = mesh.cells[index];
      AtPoints<dim, SmallVector<dim>> velocities;
      std::copy_n(&state.velocities[index * n], n, velocities.begin());
      velocities = transform<dim>(points_to_nodes, velocities);
      fields.in_layer = cell.in_layer;
      for (int i = 0; i < n; ++i)
      {
        const SmallVector<dim> &x = mesh.node_positions[index][i];
        fields.scalar[i] = state.heads.local_element(cell.nodes[i]);
        fields.extras[0][i] =
            state.profile(state.surfaces.local_element(cell.nodes[i]) - x[dim - 1]);
        fields.points[i] = in_3d(x);
        fields.velocity[i] = in_3d(velocities[i]);
      }
      visit(fields);
    }
  }

private:
  void set_facts(const Case &settings)
  {
    const auto total = [&](auto count)
    { return std::llround(communicator.sum(static_cast<double>(count))); };
    const bool has_air = tank_of(settings).has_air();
    totals.cells = total(mesh.cells.size());
    totals.layer_cells = total(std::count_if(mesh.cells.begin(), mesh.cells.end(),
                                             std::mem_fn(&TankMesh<dim>::Cell::in_layer)));
    totals.dofs = (has_air ? 2 : 1) * static_cast<std::int64_t>(stepper->fields().heads.size()) +
                  totals.cells * dim * n_points<dim>;
    totals.bytes = communicator.sum(
        stepper->bytes() +
        static_cast<double>(mesh.points.size() * sizeof(mesh.points[0]) +
                            mesh.face_points.size() * sizeof(mesh.face_points[0])));
    totals.discretization =
        (plan.meshed ? "cells"
                     : fmt::format("cells in {} rows", plan.rows.count() << plan.refinements)) +
        (has_air ? " of water and air" : "");
    totals.machinery = settings.discretization.linear_solver == LinearSolver::direct
                           ? "the direct linear solver"
                           : "the iterative linear solver";
    totals.automatic_time_step = plan.time_step;
    totals.step_limit =
        "the period of the waves and the cells at the surface; a fast flow divides it";
    totals.outline.area = area_of(plan, settings);
    totals.is_implicit = totals.divides_steps = true;
    totals.layers = plan.descriptions;
    totals.outlets = plan.outlets;
    totals.balance_names = {"volume", "volume_error"};
    sheds_vortices = norm(plan.current) > 0 && !plan.has_level_bed;
  }

  void update_facts()
  {
    totals.linear_iterations = stepper->n_iterations();
    totals.matrix_builds = stepper->n_builds();
    if (budget)
      totals.height_loss = watch.has_seen_breaking() ? std::nullopt : budget->height_loss();
  }

  /// A surface that has left its limits is the likelier cause, and is named first.
  [[noreturn]] void fail(double time, const std::string &event) const
  {
    const TankFields<dim> fields = stepper->fields();
    watch.check(fields, time, true);
    throw Error(
        ExitStatus::diverged,
        place_of_step.says(fmt::format(
            "the flow at t = {:g} {}. {} Otherwise lower the step, or allow more Solver "
            "iterations.",
            time, event,
            fields.profile.is_logistic
                ? "If it splashes, use cells that are near to squares, and raise the Air height."
                : "If the surface rises and falls fast, as high waves do at a wall, set "
                  "Medium/Air density for two phases.")));
  }

  /// Viscosity and the wake of a current take energy rightly.
  void warn_of_lost_height()
  {
    if (!totals.height_loss || *totals.height_loss < tolerated_loss + 1.2 * budget->viscous_loss ||
        sheds_vortices)
      return;
    totals.late_warnings.push_back(plan.mesh_place.says(
        fmt::format("the incoming wave lost {:.1f} % of its height in each wavelength. Unless "
                    "vortices at a sharp edge explain that, the scheme has damped it. Use smaller "
                    "cells, above all at the surface, or a shorter Time step.",
                    100 * *totals.height_loss)));
  }

  /// The integral of integrand(point, height), outside the layers.
  template <typename Integrand>
  double integrate(const Integrand &integrand) const
  {
    double sum = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      if (!mesh.cells[i / n_points<dim>].in_layer)
        sum += mesh.points[i].weight * integrand(i, mesh.points[i].height());
    return communicator.sum(sum);
  }

  Communicator communicator;
  double density;
  double gravity;
  double end_time;
  Place place_of_step;
  TankPlan plan;
  TankMesh<dim> mesh;
  Gauges<dim> gauges;
  std::unique_ptr<TankStepper<dim>> stepper;
  std::optional<WaveBudget<dim>> budget;
  std::vector<int> bodies; ///< The boundaries in Output/Forces.
  bool sheds_vortices = false;
  /// A check may add a warning.
  mutable SurfaceWatch<dim> watch;
  mutable SolverFacts totals;
};
} // namespace

std::unique_ptr<Solver> make_solver(const SolverInput &input, const TankPlan &plan)
{
  if (input.settings.dimension == 2)
    return std::make_unique<TankSolver<2>>(input, plan);
  return std::make_unique<TankSolver<3>>(input, plan);
}
} // namespace anechoic::wave_tank
