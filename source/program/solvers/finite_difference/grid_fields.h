#pragma once

#include "solvers/nodal_sources.h"
#include "solvers/solver.h"
#include "solvers/state_archive.h"

#include <anechoic/sbp/sbp_grid.h>

namespace anechoic::finite_difference
{
/// The case's finite differences along @p axis.
SbpOperator difference_operator(const Case &settings, int axis);

/// What the solvers on a box share: the fields, from the initial state to the output. A block is
/// the whole box, or in 1D perhaps one of a row of elements.
template <int dim>
class GridFields : public Solver
{
public:
  const SolverFacts &facts() const override { return totals; }
  void require_bounded(double time) const override;
  double energy() const override;
  std::vector<double> probe_values() const override;
  void visit_cells(const std::function<void(const CellFields &)> &visit) const override;
  void transfer_state(StateArchive &archive) override;

protected:
  /// @param field_offsets in units of the number of nodes: where each field of (u, P) lies in the
  ///        state. A single field has only the last.
  GridFields(Case &settings, const Communicator &ranks, std::vector<SbpGrid> grids,
             const std::array<int, dim + 1> &field_offsets);

  static std::vector<SbpGrid> difference_grid(const Case &settings);

  SmallVector<dim> position(std::size_t node) const;
  std::size_t offset(int field) const { return offsets[field] * n_nodes; }
  AcousticState<dim> state_at(std::size_t node) const;

  /// The mean of the blocks that hold @p point. Throws an input error if there is none.
  std::vector<NodeWeight> locate(const std::vector<double> &point, const Place &place) const;

  /// The largest rate at which data may have raised any value so far. Throws if some are not
  /// finite.
  virtual double fastest_feed() const;

  Communicator communicator;
  const Equations equations;
  const LinearAcoustics<dim> medium;
  const std::vector<SbpGrid> blocks;
  const std::size_t n_nodes;
  const std::array<int, dim + 1> offsets;
  /// The fields one after the other, and then whatever the solver adds.
  std::vector<double> state;
  NodalSources<dim> sources;
  SolverFacts totals;

private:
  int first_field() const { return equations == Equations::acoustics ? 0 : dim; }
  void set_initial_state(const Case &settings);
  void visit_difference_cells(const std::function<void(const CellFields &)> &visit) const;
  void add_node(CellFields &cell, std::size_t node, const SmallVector<3> &x) const;

  bool has_elements;
  std::vector<std::vector<NodeWeight>> probes;
  double initial_energy = 0;
};
} // namespace anechoic::finite_difference
