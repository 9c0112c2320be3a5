#pragma once

namespace anechoic
{
/// A new preconditioner pays once a step costs more than the mean since the last one, its building
/// included. Costs are counted in iterations.
class RebuildRule
{
public:
  explicit RebuildRule(double cost_of_build = 0) : total_cost(cost_of_build) {}

  /// Counts one more step.
  bool is_due_after(double cost_of_step)
  {
    total_cost += cost_of_step;
    return cost_of_step > total_cost / ++n_steps;
  }

private:
  double total_cost;
  double n_steps = 0;
};
} // namespace anechoic
