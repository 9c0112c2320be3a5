#pragma once

#include <stdexcept>

namespace anechoic
{
/// Describes one step of the solver's implicit time scheme. By default, the solver's unknown is the
/// solution at the new time, and its equations are scaled as C (X_new - X_old) / dt + ... = 0.
class TimeStep
{
public:
  /// Returns a step of the theta rule, in which the spatial terms act on theta X_new + (1 - theta)
  /// X_old. Theta is 1 for backward Euler and 0.5 for Crank-Nicolson. Throws std::invalid_argument
  /// unless @p length is positive and @p theta lies from 0.5 to 1.
  static TimeStep theta_rule(double length, double theta) { return {length, theta, false}; }

  /// Returns a step of BDF2. Steps may vary in length. The first step of a run must use the theta
  /// rule, usually with theta = 1.
  static TimeStep bdf2(double length) { return {length, 1, true}; }

  /// Returns this step for equations that are multiplied by a nonzero @p factor, such as the step's
  /// length.
  [[nodiscard]] TimeStep scaled_by(double factor) const
  {
    if (!(factor > 0 || factor < 0))
      throw std::invalid_argument(
          "The factor given to TimeStep::scaled_by() must be a nonzero number.");
    TimeStep step = *this;
    step.factor_of_equations *= factor;
    return step;
  }

  /// Returns this step for a theta rule in which the solver's unknown is theta X_new + (1 - theta)
  /// X_old, from which it extrapolates X_new.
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
