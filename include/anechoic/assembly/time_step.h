#pragma once

#include <stdexcept>

namespace anechoic
{
/// One step of the caller's implicit scheme, whose unknown is the solution at the new time. The
/// equations are taken to be C (X_new - X_old) / dt + ... = 0.
class TimeStep
{
public:
  /// Terms act on theta X_new + (1 - theta) X_old: 1 is backward Euler, 0.5 Crank-Nicolson.
  static TimeStep theta_rule(double length, double theta) { return {length, theta, false}; }

  /// Steps may vary in length. The first must be a theta rule, usually with theta = 1.
  static TimeStep bdf2(double length) { return {length, 1, true}; }

  /// For equations that are multiplied through by @p factor, such as the step's length.
  [[nodiscard]] TimeStep scaled_by(double factor) const
  {
    if (!(factor > 0 || factor < 0))
      throw std::invalid_argument("Equations cannot be multiplied through by zero.");
    TimeStep step = *this;
    step.factor_of_equations *= factor;
    return step;
  }

  /// For a theta rule whose unknown is theta X_new + (1 - theta) X_old, from which the solver
  /// extrapolates X_new.
  [[nodiscard]] TimeStep with_mean_as_unknown() const
  {
    TimeStep step = *this;
    step.mean_is_unknown = true;
    return step;
  }

  double length() const { return dt; }
  double theta() const { return implicit_weight; }
  bool is_bdf2() const { return two_steps; }
  double scale() const { return factor_of_equations; }
  bool unknown_is_mean() const { return mean_is_unknown; }

private:
  TimeStep(double length, double theta, bool uses_two_steps)
      : dt(length), implicit_weight(theta), two_steps(uses_two_steps)
  {
    if (!(length > 0) || !(theta >= 0.5 && theta <= 1))
      throw std::invalid_argument("A TimeStep needs a positive length, and theta from 0.5 to 1.");
  }

  double dt;
  double implicit_weight;
  bool two_steps;
  double factor_of_equations = 1;
  bool mean_is_unknown = false;
};
} // namespace anechoic
