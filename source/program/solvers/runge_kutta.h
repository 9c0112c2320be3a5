#pragma once

#include <vector>

namespace anechoic
{
/// One stage of a Runge-Kutta scheme with two registers. With the rate k of the stage's input,
/// the next input is solution + to_next dt k, and then the solution grows by to_solution dt k.
struct RungeKuttaStage
{
  double time; ///< as a fraction of the step
  double to_next;
  double to_solution;
};

/// The five stages of the fourth-order scheme of Kennedy, Carpenter and Lewis (2000).
std::vector<RungeKuttaStage> low_storage_stages();
} // namespace anechoic
