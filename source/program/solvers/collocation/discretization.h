#pragma once

#include "solvers/collocation/norms.h"
#include "solvers/collocation/stepper.h"
#include "solvers/probes.h"

namespace anechoic::collocation
{
/// The mesh, the unknowns and the output of a collocation solver, for any equations.
template <int dim>
class Discretization : public Solver
{
public:
  const SolverFacts &facts() const final { return totals; }
  std::vector<double> probe_values() const final { return probes.values(cell_states()); }
  void visit_cells(const std::function<void(const CellFields &)> &visit) const final;
  void transfer_state(StateArchive &archive) override;

protected:
  Discretization(Case &settings, const Communicator &ranks);

  /// From the cell, the node and its position. All ranks call this together.
  void set_initial_state(
      const std::function<AcousticState<dim>(int, int, const SmallVector<dim> &)> &state_at);

  /// The velocity and P, from the unknowns at a node.
  virtual AcousticState<dim> for_output(const AcousticState<dim> &q, int /*cell*/,
                                        int /*node*/) const
  {
    return q;
  }

  Communicator communicator;
  Layout<dim> layout;
  LinearAcoustics<dim> equations;
  std::optional<Norms<dim>> norms;
  std::optional<Stepper<dim>> stepper;
  SolverFacts totals;

private:
  CellStates<dim> cell_states() const;
  void gather_facts();

  Probes<dim> probes;
};
} // namespace anechoic::collocation
