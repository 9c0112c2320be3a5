#include "solvers/finite_element/finite_element_solver.h"

#include "solvers/divergence.h"
#include "solvers/finite_element/forces.h"
#include "solvers/finite_element/stepper.h"
#include "solvers/probes.h"
#include "solvers/source_checks.h"
#include "solvers/water_state.h"

#include <fmt/format.h>

namespace anechoic::finite_element
{
namespace
{
/// Whether the case starts with sound or feeds some in, other than through its flow.
bool makes_sound(const Case &settings)
{
  return settings.equations != Equations::low_mach || !settings.initial_state.pressure.empty() ||
         !settings.source.empty() ||
         std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [](const BoundarySettings &boundary)
                     {
                       return boundary.condition == Condition::characteristic
                                  ? boundary.has_incoming_wave()
                                  : boundary.has_incoming_pressure();
                     });
}

template <int dim>
class FiniteElementSolver final : public Solver
{
public:
  FiniteElementSolver(Case &settings, const Communicator &ranks)
      : communicator(ranks), is_flow(settings.equations == Equations::low_mach),
        place_of_sound_speed(settings.place("Medium/Sound speed")), space(settings, ranks),
        medium(acoustics_of<dim>(settings)), probes(space.mesh, settings, ranks),
        stepper(space, settings), boundary_forces(space, settings), water_balance(settings)
  {
    describe_mesh(space.mesh, settings, communicator, totals);
    warn_of_unseen_sources(space.mesh, communicator, settings);
    const auto flow_dofs = std::count_if(space.nodes.begin(), space.nodes.end(),
                                         [](const auto &node) { return node.component <= dim; });
    totals.dofs = std::llround(communicator.sum(static_cast<double>(flow_dofs)));
    totals.auxiliary_dofs = space.dof_handler.n_dofs() - totals.dofs;
    totals.is_implicit = true;
    choose_time_step(settings);
    choose_linear_solver(settings);
    totals.bytes = communicator.sum(stepper.equations.bytes());
    if (is_flow)
      totals.balance_names = {"mean_pressure"};
    if (stepper.water)
      totals.balance_names = {"volume"};

    initial_norm = std::sqrt(integrals().whole_squares);
    require_finite_start(initial_norm, settings);
  }

  const SolverFacts &facts() const override { return totals; }

  void step(double time, double time_step) override
  {
    known_integrals.reset();
    stepper.step(time, time_step);
    totals.linear_iterations = stepper.equations.n_iterations;
    totals.matrix_builds = stepper.equations.n_builds;
    if (is_flow && totals.late_warnings.empty())
      warn_if_fast(time + time_step);
  }

  void transfer_state(StateArchive &archive) override
  {
    stepper.transfer_state(archive);
    totals.linear_iterations = stepper.equations.n_iterations;
    totals.matrix_builds = stepper.equations.n_builds;
    if (!archive.is_loading())
      return;
    known_integrals.reset();
    // That stands for what the data have fed in so far.
    initial_norm = std::max(initial_norm, std::sqrt(integrals().whole_squares));
  }

  /// As in an energy estimate, but loosely: a piston may drive a resonance in each crossing time,
  /// and a flow draws on its mean.
  void require_bounded(double time) const override
  {
    const double volume = integrals().whole_volume;
    const double crossings = medium.sound_speed() * time / smallest_cell;
    const double data = stepper.sources.monitor.largest * time +
                        stepper.boundaries.monitor.largest * (1 + crossings) +
                        (is_flow || stepper.water ? norm(medium.mean_flow()) : 0);
    const double allowed =
        divergence_slack * (initial_norm + std::sqrt(volume) * communicator.max(data));
    const bool is_supersonic =
        is_flow && !(fastest_speed() < divergence_slack * medium.sound_speed());
    if (std::sqrt(integrals().whole_squares) <= allowed && !is_supersonic)
      return;

    unsigned int worst = 0;
    const auto size = [&](unsigned int i) { return std::abs(stepper.solution.local_element(i)); };
    for (unsigned int i = 0; i < space.nodes.size(); ++i)
      worst = size(i) > size(worst) ? i : worst;
    const SmallVector<dim> x =
        space.nodes.empty() ? SmallVector<dim>() : space.nodes[worst].position;
    throw divergence_error(time,
                           point_text(communicator.best(space.nodes.empty() ? -1 : size(worst),
                                                        {x.entries.begin(), x.entries.end()})),
                           is_flow ? "Refine the mesh there, or lower Discretization/Time step; "
                                     "in a layer, raise its Frequency shift or Cells."
                                   : "If that is in a layer, use Layer = auto, or raise its "
                                     "Frequency shift or Cells.");
  }

  double energy() const override
  {
    return stepper.water ? water_integrals()[0] : medium.density() / 2 * integrals().squares;
  }

  std::vector<double> balances() const override
  {
    if (stepper.water)
      return {water_integrals()[1]};
    if (!is_flow)
      return {};
    return {integrals().volume > 0 ? medium.impedance() * integrals().pressure / integrals().volume
                                   : 0};
  }

  std::vector<double> forces() const override { return boundary_forces.values(stepper.solution); }

  std::vector<double> probe_values() const override { return probes.values(cell_states()); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const override
  {
    visit_nodal_cells(space.mesh, space.degree, medium, cell_states(), visit);
  }

private:
  CellStates<dim> cell_states() const
  {
    return [this](int cell)
    {
      std::vector<AcousticState<dim>> states = space.states(stepper.cell_values(cell));
      if (stepper.water)
        stepper.water->to_velocities(cell, states);
      return states;
    };
  }

  std::vector<double> water_integrals() const
  {
    SmallVector<2> sum;
    int index = 0;
    visit_cells(
        [&](const CellFields &cell)
        {
          const std::vector<double> still = stepper.water->depths_in(index++);
          const std::vector<double> weights = node_weights(cell, dim);
          for (std::size_t node = 0; node < weights.size() && !cell.in_layer; ++node)
          {
            SmallVector<dim> drift = -medium.mean_flow();
            for (int d = 0; d < dim; ++d)
              drift[d] += cell.velocity[node][d];
            const AcousticState<dim> deviation = medium.state(drift, cell.pressure[node]);
            sum += weights[node] *
                   water_balance.densities(deviation,
                                           still[node] + deviation[dim] / medium.sound_speed());
          }
        });
    return communicator.sum(std::vector{sum[0], sum[1]});
  }

  const typename VolumeTerms<dim>::Integrals &integrals() const
  {
    if (!known_integrals)
      known_integrals =
          stepper.volume.integrate(stepper.solution, stepper.system.reference_state());
    return *known_integrals;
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

  /// This is about accuracy. The fastest signal that the case is about passes a fraction of the
  /// spacing of the nodes, and a given velocity changes by a tenth at most.
  void choose_time_step(const Case &settings)
  {
    smallest_cell = space.smallest_cell();
    const double spacing = smallest_cell / space.degree;
    const auto [speed, rate] = stepper.boundaries.given_speed_and_rate(settings.end_time);
    flow = norm(medium.mean_flow());
    if (is_flow)
      flow = std::max({flow, fastest_speed(), communicator.max(speed)});
    double &step = totals.automatic_time_step;
    step = spacing / (4 * (medium.sound_speed() + flow));
    if (makes_sound(settings) || flow == 0 || settings.end_time == 0)
      return;
    // A slow flow may be ruled by viscosity, or by whatever else the user is waiting for.
    step = std::max(step, std::min({spacing / flow, 0.1 * flow / communicator.max(rate),
                                    settings.end_time / 200}));
  }

  /// The flow around a body is up to twice as fast as the stream, whose own speed was checked.
  void warn_if_fast(double time)
  {
    const double mach = fastest_speed() / medium.sound_speed();
    if (mach > std::max(0.7, 1.1 * norm(medium.mean_flow()) / medium.sound_speed()))
      totals.late_warnings.push_back(place_of_sound_speed.says(
          fmt::format("at t = {:g} the flow has reached Mach {:.2g}, which is not low. Check the "
                      "speed of sound; it is 1 if not given.",
                      time, mach)));
  }

  /// The factorisation runs on one rank, but multigrid slows down as convection outweighs the step,
  /// and leaves out the couplings of a Pade layer.
  void choose_linear_solver(Case &settings)
  {
    DiscretizationSettings &keys = settings.discretization;
    const double courant_number =
        flow * keys.time_step.value_or(totals.automatic_time_step) * space.degree / smallest_cell;
    const double most_dofs = courant_number > 20 ? (dim == 3 ? 3e4 : 5e5)
                                                 : (dim == 3  ? 5e3
                                                    : is_flow ? 2e4
                                                              : 3e5) /
                                                       communicator.size();
    const bool prefers_direct =
        dim == 1 || space.has_pade_layer() || space.dof_handler.n_dofs() <= most_dofs;
    keys.linear_solver = keys.linear_solver.value_or(prefers_direct ? LinearSolver::direct
                                                                    : LinearSolver::iterative);
    stepper.equations.is_direct = keys.linear_solver == LinearSolver::direct;
    totals.machinery =
        stepper.equations.is_direct ? "the direct linear solver" : "the iterative linear solver";
  }

  Communicator communicator;
  bool is_flow;
  Place place_of_sound_speed;
  Space<dim> space;
  LinearAcoustics<dim> medium; ///< in water, only the mesh settles this
  Probes<dim> probes;
  Stepper<dim> stepper;
  Forces<dim> boundary_forces;
  WaterBalance water_balance;
  SolverFacts totals;
  double initial_norm = 0;
  double smallest_cell = 0;
  double flow = 0; ///< the fastest speed that the case gives
  mutable std::optional<typename VolumeTerms<dim>::Integrals> known_integrals;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  return std::make_unique<FiniteElementSolver<dim>>(settings, communicator);
}

template std::unique_ptr<Solver> make_solver<1>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<2>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<3>(Case &, const Communicator &);
} // namespace anechoic::finite_element
