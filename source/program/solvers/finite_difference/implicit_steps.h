#pragma once

#include "solvers/finite_difference/time_blocks.h"
#include "solvers/state_archive.h"

#include <anechoic/sbp/time_block.h>

namespace anechoic::finite_difference
{
/// Advances du/dt = L u + f(t) on a grid with the time scheme sbp or lobatto.
class ImplicitSteps
{
public:
  /// @param make_matrix gives L. It is not called before the first step.
  ImplicitSteps(const Case &settings, std::function<std::vector<MatrixEntry>()> make_matrix,
                TimeBlock::Forcing add_forcing);

  /// Fills in the @p facts on the time scheme, and refuses a case that would take too long.
  void describe(const SbpGrid &grid, const Case &settings, SolverFacts &facts) const;

  void step(double time, double time_step, std::vector<double> &state);

  /// Call this while the state is still the @p initial one.
  void transfer_state(StateArchive &archive, const std::vector<double> &initial);

private:
  void solve(double time, double time_step, const std::vector<double> &state);

  TimeBlocks blocks;
  std::function<std::vector<MatrixEntry>()> matrix;
  TimeBlock::Forcing forcing;
  std::optional<TimeBlock> block;
  double step_length = 0;
  std::vector<std::vector<double>> levels;
  std::int64_t level = 0; ///< In one block, that of the present state.
};
} // namespace anechoic::finite_difference
