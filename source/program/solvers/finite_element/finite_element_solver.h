#pragma once

#include "solvers/field_function.h"
#include "solvers/finite_element/forces.h"
#include "solvers/finite_element/stepper.h"
#include "solvers/probes.h"

namespace anechoic::finite_element
{
/// Taylor-Hood elements with implicit time steps, for a linear system in (u, P). An equation with
/// further terms derives from it, and overrides the protected functions.
template <int dim>
class FiniteElementSolver : public Solver
{
public:
  FiniteElementSolver(const SolverInput &input, Domain<dim> domain, HyperbolicSystem<dim> system);

  /// Completes the construction with what needs the overriding functions.
  void start(const SolverInput &input);

  const SolverFacts &facts() const final { return totals; }
  void step(double time, double time_step) override;
  void transfer_state(StateArchive &archive) final;
  void require_bounded(double time) const override;
  double energy() const override { return medium.density() / 2 * integrals().squares; }
  std::vector<double> forces() const final { return boundary_forces.values(stepper.solution); }
  std::vector<double> probe_values() const final { return probes.values(cell_states()); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const final
  {
    visit_nodal_cells(space.mesh, space.degree, medium, cell_states(), visit);
  }

protected:
  /// The initial value of the owned DoF @p i.
  virtual double initial_value(const FieldFunction<dim> &initial, unsigned int i,
                               const Case &settings) const;

  /// As Stepper::Solve.
  virtual void solve(const Stage &stage, double time, Vector & /*past*/, const Vector &rhs,
                     Vector &solution)
  {
    stepper.equations.solve(stage, time, nullptr, rhs, solution);
  }

  /// Turns the unknowns at the nodes of a cell into (u, P).
  virtual void to_output(int /*cell*/, std::vector<AcousticState<dim>> & /*states*/) const {}

  /// The automatic step is about accuracy: the fastest signal passes a fraction of the spacing of
  /// the nodes.
  virtual double automatic_time_step(const Case & /*settings*/)
  {
    return smallest_cell / space.degree / (4 * (fastest_sound + flow));
  }

  /// Throws the Error of a run that has diverged.
  [[noreturn]] void stop(double time) const;
  const typename VolumeTerms<dim>::Integrals &integrals() const;

  Communicator communicator;
  Space<dim> space;
  LinearAcoustics<dim> medium; ///< The small waves far away.
  Probes<dim> probes;
  Stepper<dim> stepper;
  SolverFacts totals;
  double smallest_cell;
  double flow; ///< The fastest speed of the flow that the case gives.
  /// On one rank, a 2D system of up to so many DoFs is factorised.
  double most_direct_dofs = 3e5;
  std::string remedy_for_divergence =
      "If that is in a layer, use Layer = auto, or raise its Frequency shift or Cells.";

private:
  CellStates<dim> cell_states() const;
  bool peaks_in_unstable_layer() const;
  void choose_linear_solver(const DiscretizationSettings &keys);

  Forces<dim> boundary_forces;
  bool draws_on_flow;
  double initial_norm = 0;
  double fastest_sound = 0;
  double contrast = 1; ///< As in MediumSummary.
  mutable std::optional<typename VolumeTerms<dim>::Integrals> known_integrals;
};
} // namespace anechoic::finite_element
