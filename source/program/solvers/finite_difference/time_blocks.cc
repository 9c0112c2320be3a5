#include "solvers/finite_difference/time_blocks.h"

#include <fmt/format.h>

namespace anechoic::finite_difference
{
TimeBlocks::TimeBlocks(const Case &settings)
    : end_time(settings.end_time), keys(settings.discretization),
      place_of_end(settings.place("End time")),
      place_of_scheme(settings.place("Discretization/Time scheme"))
{
}

double TimeBlocks::describe(double crossing, SolverFacts &facts) const
{
  facts.is_implicit = true;
  facts.stages_per_step = keys.time_nodes.value_or(1);
  facts.machinery = is_one_block() ? "one block in time" : "Lobatto blocks in time";
  if (!is_one_block())
  {
    facts.prefers_equal_steps = true;
    facts.automatic_time_step = (*keys.time_nodes - 1) * crossing;
    return *keys.time_nodes;
  }
  facts.needs_equal_steps = "SBP in time";
  facts.least_steps = SbpOperator::least_intervals(keys.order);
  facts.automatic_time_step = std::min(
      1.2 * crossing, end_time > 0 ? end_time / static_cast<double>(facts.least_steps) : never);
  // One block takes the cube of its steps in work.
  constexpr int most_steps = 2000;
  const double n_steps = end_time / keys.time_step.value_or(facts.automatic_time_step);
  refuse_if(n_steps > most_steps, place_of_scheme,
            fmt::format("one block of {:.0f} steps would take too long; the limit is {}. Use "
                        "lobatto or runge kutta.",
                        n_steps, most_steps));
  return n_steps + 1;
}

SbpOperator TimeBlocks::operator_for(double time_step) const
{
  return is_one_block()
             ? SbpOperator::finite_difference(
                   keys.order, static_cast<int>(std::lround(end_time / time_step)), 0, end_time)
             : SbpOperator::lobatto(*keys.time_nodes - 1, 1, 0, time_step);
}

void TimeBlocks::require_end(double block_end) const
{
  refuse_if(is_one_block() && block_end != end_time, place_of_end,
            "one block in time spans the whole run, so its end cannot move. Start again with "
            "--overwrite, or use Time scheme = lobatto.");
}
} // namespace anechoic::finite_difference
