#pragma once

#include <functional>
#include <vector>

namespace anechoic
{
/// The classical Runge-Kutta method. deal.II's allocates its vectors in every stage.
class RungeKutta4
{
public:
  /// Of the time and the state; adds to the rates, which start as zero.
  using Rates = std::function<void(double, const double *, double *)>;

  void step(double time, double time_step, std::vector<double> &state, const Rates &add_rates);

private:
  std::vector<double> start;
  std::vector<double> stage;
  std::vector<double> rates;
};
} // namespace anechoic
