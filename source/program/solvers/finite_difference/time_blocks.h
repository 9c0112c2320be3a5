#pragma once

#include "solvers/solver.h"

#include <anechoic/sbp/sbp_grid.h>

namespace anechoic::finite_difference
{
/// What the time schemes sbp and lobatto mean for any solver on a grid. The first has one block for
/// the whole run, and the second one for each step.
class TimeBlocks
{
public:
  explicit TimeBlocks(const Case &settings);

  bool is_one_block() const { return keys.time_scheme == TimeScheme::sbp; }

  /// Chooses the automatic step, and returns the number of time levels in a block.
  /// @param crossing the time in which the fastest wave passes a cell
  double describe(double crossing, SolverFacts &facts) const;

  SbpOperator operator_for(double time_step) const;

  /// Refuses to resume one block that had another end.
  void require_end(double block_end) const;

  const double end_time;

private:
  DiscretizationSettings keys;
  Place place_of_end;
  Place place_of_scheme;
};
} // namespace anechoic::finite_difference
