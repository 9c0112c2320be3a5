#include "solvers/finite_difference/implicit_steps.h"

#include <fmt/format.h>

namespace anechoic::finite_difference
{
ImplicitSteps::ImplicitSteps(const Case &settings,
                             std::function<std::vector<MatrixEntry>()> make_matrix,
                             TimeBlock::Forcing add_forcing)
    : blocks(settings), matrix(std::move(make_matrix)), forcing(std::move(add_forcing))
{
}

void ImplicitSteps::describe(const SbpGrid &grid, const Case &settings, SolverFacts &facts) const
{
  const bool has_waves = settings.equation->rules.has_waves;
  double crossing = never;
  int longest = 0;
  for (int axis = 0; axis < grid.dimension(); ++axis)
  {
    const std::vector<double> &nodes = grid.axis(axis).nodes();
    const double speed =
        std::abs(settings.medium.mean_flow[axis]) + (has_waves ? settings.wave_speed() : 0);
    crossing = std::min(crossing, speed > 0 ? (nodes[1] - nodes[0]) / speed : never);
    longest = std::max(longest, grid.axis(axis).size());
  }
  const double n_levels = blocks.describe(crossing, facts);

  // The bytes of one factorisation for each unknown are fitted, to a factor of two, on both
  // equations in squares of up to 300 cells a side and cubes of up to 20. The limit on the work
  // then corresponds to some ten minutes.
  const auto n_unknowns = static_cast<double>(facts.dofs + facts.auxiliary_dofs);
  const double section = static_cast<double>(grid.size()) / longest;
  const double fill = settings.discretization.order *
                      (grid.dimension() < 3 ? 130 * std::sqrt(section) : 25 * section);
  facts.bytes = n_unknowns * (48 * n_levels + fill * (blocks.is_one_block() ? 1 : n_levels));
  constexpr double most_work = 1e15;
  refuse_if(n_levels * n_unknowns * fill * fill > most_work,
            settings.place("Discretization/Time scheme"),
            fmt::format("{:.0f} factorisations of {:.0f} unknowns would take too long. Use runge "
                        "kutta, fewer cells, or a lower Order.",
                        n_levels, n_unknowns));
}

void ImplicitSteps::solve(double time, double time_step, const std::vector<double> &state)
{
  // Steps that differ by rounding share their factors.
  if (std::abs(time_step - step_length) > 1e-9 * time_step)
  {
    step_length = time_step;
    block.reset();
  }
  if (!block)
    block.emplace(state.size(), matrix(), blocks.operator_for(step_length));
  levels = block->solve(time, state, forcing);
}

void ImplicitSteps::step(double time, double time_step, std::vector<double> &state)
{
  if (level == 0)
    solve(time, time_step, state);
  state = blocks.is_one_block() ? levels.at(++level) : levels.back();
}

/// One block has solved the whole run in its first step, and is solved again.
void ImplicitSteps::transfer_state(StateArchive &archive, const std::vector<double> &initial)
{
  double block_end = blocks.end_time;
  archive.common(
      [&](Record &record)
      {
        record(block_end);
        record(step_length);
        record(level);
      });
  if (!archive.is_loading() || level == 0)
    return;
  blocks.require_end(block_end);
  solve(0, step_length, initial);
}
} // namespace anechoic::finite_difference
