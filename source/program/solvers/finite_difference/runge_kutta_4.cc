#include "solvers/finite_difference/runge_kutta_4.h"

#include <array>

namespace anechoic
{
void RungeKutta4::step(double time, double time_step, std::vector<double> &state,
                       const Rates &add_rates)
{
  constexpr std::array<double, 5> times{0, 0.5, 0.5, 1, 0};
  constexpr std::array<double, 4> weights{1. / 6, 1. / 3, 1. / 3, 1. / 6};
  start = state;
  stage.resize(state.size());
  rates.assign(state.size(), 0);
  for (int s = 0; s < 4; ++s)
  {
    add_rates(time + times[s] * time_step, (s == 0 ? start : stage).data(), rates.data());
    const double to_state = weights[s] * time_step;
    const double to_stage = times[s + 1] * time_step;
    for (std::size_t i = 0; i < state.size(); ++i)
    {
      state[i] += to_state * rates[i];
      stage[i] = start[i] + to_stage * rates[i];
      rates[i] = 0;
    }
  }
}
} // namespace anechoic
