#include "step_weights.h"

#include <anechoic/assembly/bdf2.h>

namespace anechoic
{
namespace
{
/// Sets the second derivative of the cubic through four times equal to q at the newest.
std::array<double, 4> direct_weights(double length, std::array<double, 2> earlier)
{
  earlier[0] = earlier[0] == 0 ? length : earlier[0];
  earlier[1] = earlier[1] == 0 ? earlier[0] : earlier[1];
  const std::array<double, 4> ages{0, length, length + earlier[0],
                                   length + earlier[0] + earlier[1]};
  std::array<double, 4> curvatures{};
  for (int j = 0; j < 4; ++j)
  {
    double sum = 0;
    double product = 1;
    for (int k = 0; k < 4; ++k)
      if (k != j)
      {
        sum += ages[k];
        product *= ages[k] - ages[j];
      }
    curvatures[j] = 2 * sum / product;
  }
  return {1 / curvatures[0], -curvatures[1] / curvatures[0], -curvatures[2] / curvatures[0],
          -curvatures[3] / curvatures[0]};
}
} // namespace

StepWeights::StepWeights(const TimeStep &step, const std::array<double, 2> &earlier_lengths,
                         double alpha, bool integrates_twice_directly)
    : gamma(1 / (step.theta() * step.length())), theta(step.theta()),
      of_unknown(step.unknown_is_mean() ? 1 : theta), scale(step.scale())
{
  if (step.is_bdf2())
  {
    if (earlier_lengths[0] == 0)
      throw std::logic_error(
          "BDF2 needs a previous step. Take the first step with TimeStep::theta_rule(length, 1).");
    const Bdf2 scheme(step.length() / earlier_lengths[0]);
    gamma *= scheme.gain;
    previous = scheme.of_previous;
    current = 1 - previous;
  }
  r = 1 / (gamma + alpha);
  if (!integrates_twice_directly)
    return;
  if (theta != 1)
    throw std::invalid_argument(
        "OpenBoundary: set_direct_second_integral() needs theta = 1 or BDF2.");
  direct = direct_weights(step.length(), earlier_lengths);
}

double StepWeights::factor(int integrals) const
{
  if (integrals == 2 && direct)
    return (*direct)[0];
  double product = integrals < 0 ? gamma : 1;
  for (int m = 0; m < integrals; ++m)
    product *= r;
  return product;
}
} // namespace anechoic
