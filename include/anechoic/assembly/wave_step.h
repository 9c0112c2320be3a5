#pragma once

#include <stdexcept>

namespace anechoic
{
/// Describes one step of the solver's time scheme for M u'' + K u = f. Unless you use scaled_by(),
/// the solver's matrix must contain M with a factor of 1.
class WaveStep
{
public:
  enum class Scheme
  {
    theta_rule,
    newmark,
    leapfrog
  };

  /// Returns a step of the theta rule for u and its velocity, as in deal.II's step-23. The first
  /// equation has the matrix M + theta^2 dt^2 K and gives the new u. The second equation has the
  /// matrix M and gives the new velocity.
  static WaveStep theta_rule(double length, double theta)
  {
    return {Scheme::theta_rule, length, theta * theta, theta};
  }

  /// Returns a step of Newmark's method, whose matrix is M + beta dt^2 K. The default parameters
  /// give the trapezoidal rule.
  static WaveStep newmark(double length, double beta = 0.25, double gamma = 0.5)
  {
    return {Scheme::newmark, length, beta, gamma};
  }

  /// Returns a step of the leapfrog scheme M u_new = M (2 u - u_old) - dt^2 K u + dt^2 f, as in
  /// deal.II's step-48. All steps must have the same length.
  static WaveStep leapfrog(double length) { return {Scheme::leapfrog, length, 0, 0.5}; }

  /// Returns this step for equations that are multiplied by a nonzero @p factor, such as 1 / (beta
  /// dt^2).
  [[nodiscard]] WaveStep scaled_by(double factor) const
  {
    if (!(factor > 0 || factor < 0))
      throw std::invalid_argument(
          "The factor given to WaveStep::scaled_by() must be a nonzero number.");
    WaveStep step = *this;
    step.factor_of_equations *= factor;
    return step;
  }

  /// Returns this step for a Newmark or leapfrog solver whose unknown is the acceleration rather
  /// than the new u. The matrix is the same, and the right-hand side contains f with a factor of 1.
  /// Throws std::invalid_argument for the theta rule.
  [[nodiscard]] WaveStep with_acceleration_as_unknown() const
  {
    if (kind == Scheme::theta_rule)
      throw std::invalid_argument(
          "The theta rule cannot solve for the acceleration. Use WaveStep::newmark().");
    WaveStep step = *this;
    step.solves_for_acceleration = true;
    return step;
  }

  /// Returns this step for a theta rule that computes the new velocity from the change in u instead
  /// of solving the second equation.
  [[nodiscard]] WaveStep without_velocity_equation() const
  {
    WaveStep step = *this;
    step.solves_for_velocity = false;
    return step;
  }

  Scheme scheme() const { return kind; }
  double length() const { return dt; }
  double beta() const { return stiffness_weight; }

  /// Returns the weight of the new time in the update of the velocity, which is theta or Newmark's
  /// gamma.
  double theta() const { return implicit_weight; }
  double scale() const { return factor_of_equations; }
  bool unknown_is_acceleration() const { return solves_for_acceleration; }
  bool has_velocity_equation() const { return solves_for_velocity; }

private:
  WaveStep(Scheme scheme_kind, double length, double beta, double theta)
      : kind(scheme_kind), dt(length), stiffness_weight(beta), implicit_weight(theta),
        solves_for_velocity(kind == Scheme::theta_rule)
  {
    if (!(length > 0) || !(theta >= 0.5 && theta <= 1) || !(beta >= 0))
      throw std::invalid_argument("A WaveStep needs a positive length, theta or gamma from 0.5 to "
                                  "1, and a beta that is not negative.");
  }

  Scheme kind;
  double dt;
  double stiffness_weight;
  double implicit_weight;
  double factor_of_equations = 1;
  bool solves_for_acceleration = false;
  bool solves_for_velocity;
};
} // namespace anechoic
