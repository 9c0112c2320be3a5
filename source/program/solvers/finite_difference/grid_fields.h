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
  /// Completes the construction, once the state is whole.
  virtual void start(const SolverInput &input);

  const SolverFacts &facts() const override { return totals; }
  void require_bounded(double time) const override;
  double energy() const override;
  std::vector<double> probe_values() const override;
  void visit_cells(const std::function<void(const CellFields &)> &visit) const override;
  void transfer_state(StateArchive &archive) override;

protected:
  /// @param field_offsets in units of the number of nodes: where each field of (u, P) lies in the
  ///        state. A single field has only the last.
  /// @param has_rate whether the rate of a single field follows it, and takes the sources
  GridFields(const SolverInput &input, std::vector<SbpGrid> grids,
             const std::array<int, dim + 1> &field_offsets, bool has_rate = false);

  static std::vector<SbpGrid> difference_grid(const Case &settings);

  SmallVector<dim> position(std::size_t node) const;
  std::size_t offset(int field) const { return offsets[field] * n_nodes; }
  AcousticState<dim> state_at(std::size_t node) const;

  /// The mean of the blocks that hold @p point. Throws an input error if there is none.
  std::vector<NodeWeight> locate(const std::vector<double> &point, const Place &place) const;

  /// The largest rate at which data may have raised any value so far. Throws if some are not
  /// finite.
  virtual double fastest_feed() const;
  /// The size of a field whose energy rounding errors alone can reach.
  virtual double rounding_noise() const { return 0; }

  Communicator communicator;
  const bool has_velocity;
  const LinearAcoustics<dim> medium;
  const std::vector<SbpGrid> blocks;
  const std::size_t n_nodes;
  const std::array<int, dim + 1> offsets;
  /// The fields one after the other, and then whatever the solver adds.
  std::vector<double> state;
  NodalSources<dim> sources;
  SolverFacts totals;
  double longest_explicit_step = 0;

private:
  int first_field() const { return has_velocity ? 0 : dim; }
  double density() const { return has_velocity ? medium.density() : 1; }
  void visit_difference_cells(const std::function<void(const CellFields &)> &visit) const;
  void add_node(CellFields &cell, std::size_t node, const SmallVector<3> &x) const;

  bool has_elements;
  std::vector<std::vector<NodeWeight>> probes;
  double initial_energy = 0;
};

/// Calls @p make if the box fits into memory. The solvers on a box are serial: under MPI every rank
/// does the same work, and the root reports it.
/// @param bytes_per_cell an estimate of what @p make allocates for each field
std::unique_ptr<Solver> make_on_box(const SolverInput &input, const SolverMaker &make,
                                    double bytes_per_cell = 32);
} // namespace anechoic::finite_difference
