#include "solvers/finite_element/finite_element_solver.h"

#include "solvers/divergence.h"
#include "solvers/medium_summary.h"
#include "solvers/nodal_sources.h"

namespace anechoic::finite_element
{
template <int dim>
FiniteElementSolver<dim>::FiniteElementSolver(const SolverInput &input, Domain<dim> domain,
                                              HyperbolicSystem<dim> system)
    : communicator(input.communicator), space(std::move(domain), input.settings, communicator),
      medium(small_waves_of<dim>(input.settings)), probes(space.mesh, input),
      stepper(space, std::move(system), input.settings), smallest_cell(space.smallest_cell()),
      flow(norm(medium.mean_flow())), boundary_forces(space, input.settings),
      draws_on_flow(input.settings.equation->is_nonlinear)
{
}

template <int dim>
void FiniteElementSolver<dim>::start(const SolverInput &input)
{
  const Case &settings = input.settings;
  const FieldFunction<dim> initial = initial_state_of<dim>(settings);
  stepper.start([&](unsigned int i) { return initial_value(initial, i, settings); }, settings);
  describe_mesh(space.mesh, input, totals);
  warn_of_lost_sources(space.mesh, input);
  const MediumSummary<dim> summary(space.mesh, input, totals);
  contrast = summary.contrast;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
    fastest_sound = std::max(fastest_sound, summary.fastest_in(cell).sound_speed());
  fastest_sound = communicator.max(fastest_sound);
  const auto flow_dofs = std::count_if(space.nodes.begin(), space.nodes.end(),
                                       [](const auto &node) { return node.component <= dim; });
  totals.dofs = std::llround(communicator.sum(static_cast<double>(flow_dofs)));
  totals.auxiliary_dofs = space.dof_handler.n_dofs() - totals.dofs;
  totals.is_implicit = totals.prefers_equal_steps = true;
  totals.step_limit = space.smallest_cell_text();
  totals.automatic_time_step = automatic_time_step(settings);
  choose_linear_solver(settings.discretization);
  totals.bytes = communicator.sum(stepper.equations.bytes());
  initial_norm = std::sqrt(integrals().whole_squares);
  require_finite_start(initial_norm, settings);
}

template <int dim>
double FiniteElementSolver<dim>::initial_value(const FieldFunction<dim> &initial, unsigned int i,
                                               const Case &) const
{
  const auto &[x, component] = space.nodes[i];
  return component == dim || initial.has_velocity() ? initial.initial_value(x)[component]
                                                    : stepper.system.reference_state()[component];
}

template <int dim>
void FiniteElementSolver<dim>::step(double time, double time_step)
{
  known_integrals.reset();
  stepper.step(time, time_step,
               [&](auto &&...arguments)
               {
                 try
                 {
                   this->solve(arguments...);
                 }
                 catch (const Error &error)
                 {
                   // A nonlinear solve fails before a growing wave is large enough to be noticed.
                   if (error.status == ExitStatus::diverged && peaks_in_unstable_layer())
                     stop(time);
                   throw;
                 }
               });
  totals.linear_iterations = stepper.equations.n_iterations;
  totals.matrix_builds = stepper.equations.n_builds;
}

template <int dim>
void FiniteElementSolver<dim>::transfer_state(StateArchive &archive)
{
  stepper.transfer_state(archive);
  totals.linear_iterations = stepper.equations.n_iterations;
  totals.matrix_builds = stepper.equations.n_builds;
  if (!archive.is_loading())
    return;
  known_integrals.reset();
  // The loaded solution stands for what the data have fed in so far.
  initial_norm = std::max(initial_norm, std::sqrt(integrals().whole_squares));
}

/// As in an energy estimate, but loosely: a piston may drive a resonance in each crossing time,
/// and nonlinear equations draw on their mean flow.
template <int dim>
void FiniteElementSolver<dim>::require_bounded(double time) const
{
  const double crossings = medium.sound_speed() * time / smallest_cell;
  const double data = stepper.sources.monitor.largest * time +
                      stepper.boundaries.monitor.largest * (1 + crossings) +
                      (draws_on_flow ? norm(medium.mean_flow()) : 0);
  const double from_data = contrast * std::sqrt(integrals().whole_volume) * communicator.max(data);
  if (!(std::sqrt(integrals().whole_squares) <= divergence_slack * (initial_norm + from_data)))
    stop(time);
}

template <int dim>
void FiniteElementSolver<dim>::stop(double time) const
{
  unsigned int worst = 0;
  const auto size = [&](unsigned int i) { return std::abs(stepper.solution.local_element(i)); };
  for (unsigned int i = 0; i < space.nodes.size(); ++i)
    worst = size(i) > size(worst) ? i : worst;
  const SmallVector<dim> x = space.nodes.empty() ? SmallVector<dim>() : space.nodes[worst].position;
  const std::vector<double> place = communicator.best(space.nodes.empty() ? -1 : size(worst),
                                                      {x.entries.begin(), x.entries.end()});
  if (peaks_in_unstable_layer())
    throw divergence_error(time, point_text(place) + ", in a layer", totals.layer_instability);
  throw divergence_error(time, point_text(place), remedy_for_divergence);
}

template <int dim>
bool FiniteElementSolver<dim>::peaks_in_unstable_layer() const
{
  if (totals.layer_instability.empty())
    return false;
  stepper.solution.update_ghost_values();
  double in_region = 0;
  double in_layers = 0;
  for (int cell = 0; cell < space.mesh.n_owned; ++cell)
  {
    double &peak = space.mesh.cells[cell].in_layer() ? in_layers : in_region;
    const dealii::Vector<double> values = stepper.cell_values(cell);
    for (unsigned int i = 0; i < values.size(); ++i)
      if (const int component = space.component(i); component <= dim)
        peak = std::max(peak, std::abs(values[i] - stepper.system.reference_state()[component]));
  }
  return communicator.max(in_layers) >= communicator.max(in_region);
}

template <int dim>
CellStates<dim> FiniteElementSolver<dim>::cell_states() const
{
  return [this](int cell)
  {
    std::vector<AcousticState<dim>> states = space.states(stepper.cell_values(cell));
    to_output(cell, states);
    return states;
  };
}

template <int dim>
const typename VolumeTerms<dim>::Integrals &FiniteElementSolver<dim>::integrals() const
{
  if (!known_integrals)
    known_integrals = stepper.volume.integrate(stepper.solution, stepper.system.reference_state());
  return *known_integrals;
}

/// The factorisation runs on one rank, but multigrid slows down as convection outweighs the step,
/// and leaves out the couplings of a Pade layer.
template <int dim>
void FiniteElementSolver<dim>::choose_linear_solver(const DiscretizationSettings &keys)
{
  const double courant_number =
      flow * keys.time_step.value_or(totals.automatic_time_step) * space.degree / smallest_cell;
  const double most_dofs = courant_number > 20
                               ? (dim == 3 ? 3e4 : 5e5)
                               : (dim == 3 ? 5e3 : most_direct_dofs) / communicator.size();
  const bool prefers_direct =
      dim == 1 || space.has_pade_layer() || space.dof_handler.n_dofs() <= most_dofs;
  totals.linear_solver =
      keys.linear_solver.value_or(prefers_direct ? LinearSolver::direct : LinearSolver::iterative);
  stepper.equations.is_direct = totals.linear_solver == LinearSolver::direct;
  totals.machinery =
      stepper.equations.is_direct ? "the direct linear solver" : "the iterative linear solver";
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class FiniteElementSolver);
} // namespace anechoic::finite_element
