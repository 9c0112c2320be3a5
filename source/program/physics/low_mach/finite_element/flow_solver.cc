#include "input/far_system.h"
#include "physics/low_mach/finite_element/backflow.h"
#include "physics/low_mach/solvers.h"
#include "solvers/divergence.h"
#include "solvers/finite_element/finite_element_solver.h"

namespace anechoic::low_mach
{
namespace
{
using namespace finite_element;

/// Whether the case starts with sound or feeds some in, other than through its flow.
bool makes_sound(const Case &settings)
{
  return !settings.initial_state.pressure.empty() || settings.has_sources() ||
         std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [](const BoundarySettings &boundary) {
                       return boundary.is_open() ? boundary.has_incoming_wave()
                                                 : boundary.has_incoming_pressure();
                     });
}

/// Adds the convection by the solution's own velocity to the linear system.
template <int dim>
class FlowSolver final : public FiniteElementSolver<dim>
{
  using Base = FiniteElementSolver<dim>;
  using Base::communicator, Base::flow, Base::medium, Base::space, Base::stepper;

public:
  FlowSolver(const SolverInput &input, Domain<dim> domain)
      : Base(input, std::move(domain), far_system_of<dim>(input.settings)),
        place_of_sound_speed(input.settings.place("Medium/Sound speed"))
  {
    // A flow's pressure follows its velocity at once. Crank-Nicolson would ring with any mismatch
    // between the two at the start, so backward Euler takes the first steps (Rannacher, 1984).
    stepper.n_damped_steps = 2;
    if (dim > 1 && !space.mesh.plan.outflows.empty())
    {
      backflow.emplace(space, stepper.boundaries, stepper.constraints, medium.mean_flow());
      stepper.equations.add_further_term = [this](Vector &result, const Vector &field)
      { backflow->add(result, field); };
    }
    this->totals.balance_names = {"mean_pressure"};
    this->most_direct_dofs = 2e4;
    this->remedy_for_divergence = "Refine the mesh there, or lower Discretization/Time step; in a "
                                  "layer, raise its Frequency shift or Cells.";
  }

  void step(double time, double time_step) override
  {
    Base::step(time, time_step);
    if (this->totals.late_warnings.empty())
      warn_if_fast(time + time_step);
  }

  void require_bounded(double time) const override
  {
    Base::require_bounded(time);
    if (!(fastest_speed() < divergence_slack * medium.sound_speed()))
      this->stop(time);
  }

  std::vector<double> balances() const override
  {
    const auto &region = this->integrals();
    return {region.volume > 0 ? medium.impedance() * region.pressure / region.volume : 0};
  }

private:
  void solve(const Stage &stage, double time, Vector &scratch, const Vector &rhs,
             Vector &solution) override
  {
    for (unsigned int i = 0; i < space.nodes.size(); ++i)
      if (const int component = space.nodes[i].component; component < dim)
        scratch.local_element(i) =
            solution.local_element(i) - stepper.system.reference_state()[component];
    if (!backflow)
      return stepper.equations.solve(stage, time, &scratch, rhs, solution);
    Vector with_backflow = rhs;
    backflow->linearize_at(solution, with_backflow);
    stepper.equations.solve(stage, time, &scratch, with_backflow, solution);
  }

  /// Without sound, the step follows the flow, and a given velocity changes by a tenth at most.
  double automatic_time_step(const Case &settings) override
  {
    const auto [speed, rate] = stepper.boundaries.given_speed_and_rate(settings.end_time);
    flow = std::max({flow, fastest_speed(), communicator.max(speed)});
    const double for_sound = Base::automatic_time_step(settings);
    if (makes_sound(settings) || flow == 0 || settings.end_time == 0)
      return for_sound;
    // A slow flow may be ruled by viscosity, or by whatever else the user is waiting for.
    const double for_cells = this->smallest_cell / space.degree / flow;
    const double for_inflow = 0.1 * flow / communicator.max(rate);
    const double step = std::min({for_cells, for_inflow, settings.end_time / 200});
    if (step > for_sound && step < for_cells)
      this->totals.step_limit =
          step == for_inflow ? "the rate at which a given velocity changes" : "the End time";
    return std::max(for_sound, step);
  }

  /// The largest component of the velocity at any node.
  double fastest_speed() const
  {
    double fastest = 0;
    for (unsigned int i = 0; i < space.nodes.size(); ++i)
      if (space.nodes[i].component < dim)
        fastest = std::max(fastest, std::abs(stepper.solution.local_element(i)));
    return communicator.max(fastest);
  }

  /// The flow around a body is up to twice as fast as the stream, whose own speed was checked.
  void warn_if_fast(double time)
  {
    const double mach = fastest_speed() / medium.sound_speed();
    if (mach > std::max(0.7, 1.1 * norm(medium.mean_flow()) / medium.sound_speed()))
      this->totals.late_warnings.push_back(place_of_sound_speed.says(
          fmt::format("at t = {:g} the flow has reached Mach {:.2g}, which is not low. Check the "
                      "speed of sound; it is 1 if not given.",
                      time, mach)));
  }

  Place place_of_sound_speed;
  std::optional<Backflow<dim>> backflow;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain)
{
  return make_started<FlowSolver<dim>>(input, std::move(domain));
}

ANECHOIC_IN_EACH_DIMENSION(make_finite_element_solver);
} // namespace anechoic::low_mach
