#pragma once

#include "input/case.h"
#include "setup/waves/outline.h"
#include "solvers/cell_fields.h"
#include "support/communicator.h"

#include <anechoic/design/outlet.h>

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace anechoic
{
class Entrance;
class StateArchive;

/// What a solver is built from. The case is the plan's, and the solver must not keep a reference to
/// it.
struct SolverInput
{
  const Case &settings;
  const Communicator &communicator;
  Warnings &warnings;
};

/// Totals over all ranks.
struct SolverFacts
{
  std::string discretization; ///< "cells of degree 5"
  std::string machinery;      ///< "8 SIMD lanes"
  std::int64_t cells = 0;
  std::int64_t layer_cells = 0;
  std::int64_t dofs = 0; ///< flow unknowns, layer included
  std::int64_t auxiliary_dofs = 0;
  double bytes = 0;
  int simd_lanes = 1;
  int stages_per_step = 1;
  double automatic_time_step = 0;
  std::string step_limit; ///< What sets that step: "the cell at (0, 1), which is 0.002 thick".
  /// If not, longer steps than that are unstable.
  bool is_implicit = false;
  /// Whether it divides a step that is too long to be stable.
  bool divides_steps = false;
  /// Whether each change in the length of the step costs a new matrix.
  bool prefers_equal_steps = false;
  /// The linear solver that it has taken, if the plan leaves that choice to it.
  std::optional<LinearSolver> linear_solver;
  /// If not empty: why all steps must be equal.
  std::string needs_equal_steps;
  std::int64_t least_steps = 0;
  std::vector<std::string> medium;     ///< What the run must say of a medium that varies.
  std::vector<std::string> layers;     ///< a line on each side that has one
  std::vector<std::string> boundaries; ///< A line on each closed one that the plan has worked out.

  /// If a layer is known to grow: why it does, and the remedy.
  std::string layer_instability;
  std::vector<Outlet> outlets;
  Outline outline;
  std::vector<std::string> balance_names;

  /// These grow during a run.
  std::int64_t extra_steps = 0;
  std::int64_t linear_iterations = 0;
  std::int64_t matrix_builds = 0;
  std::vector<std::string> late_warnings;
  /// The share of its height that an incoming wave loses in each wavelength, once that is known.
  std::optional<double> height_loss;
};

/// What the time loop and the output need of a discretisation. All ranks call each function
/// together.
class Solver
{
public:
  virtual ~Solver() = default;

  virtual const SolverFacts &facts() const = 0;

  /// Advances the solution from @p time.
  virtual void step(double time, double time_step) = 0;

  /// Throws an Error with the time and the place if the solution has grown beyond what its data
  /// can explain.
  virtual void require_bounded(double time) const = 0;

  /// Saves or loads all that the next step depends on.
  virtual void transfer_state(StateArchive &archive) = 0;

  /// In the physical region.
  virtual double energy() const = 0;

  /// Further integrals over the physical region, as SolverFacts::balance_names lists them.
  virtual std::vector<double> balances() const { return {}; }

  /// For each boundary in Output/Forces, the force of the fluid on it.
  virtual std::vector<double> forces() const { return {}; }

  /// For each probe, the pressure and then any velocity.
  virtual std::vector<double> probe_values() const = 0;

  /// Calls @p visit for each of this rank's cells.
  virtual void visit_cells(const std::function<void(const CellFields &)> &visit) const = 0;

  /// The fields at some of this rank's @p nodes, which are sorted by their cells. Like the next
  /// function, it does not communicate, and a solver may do it faster than by visiting its cells.
  virtual std::vector<NodeFields> read_nodes(const std::vector<CellNode> &nodes) const;

  /// The scalar at all nodes, in the order of visit_cells().
  virtual void read_scalars(std::vector<double> &values) const;

  /// The faces between the region and what lies outside it, for the echo meter; null unless the
  /// solver has upwind fluxes there. It records each step until it is closed.
  virtual Entrance *open_entrance() { return nullptr; }
  virtual void close_entrance() {}
};

/// Builds a solver whose construction ends with a call of its start(), which may be virtual.
template <typename Made, typename... Arguments>
std::unique_ptr<Solver> make_started(const SolverInput &input, Arguments &&...arguments)
{
  auto solver = std::make_unique<Made>(input, std::forward<Arguments>(arguments)...);
  solver->start(input);
  return solver;
}
} // namespace anechoic
