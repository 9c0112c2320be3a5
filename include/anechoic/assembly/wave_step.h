#pragma once

#include <stdexcept>

namespace anechoic
{
/// One step of the caller's scheme for M u'' + K u = f. Unless scaled_by() says otherwise, the
/// equation that the caller solves has M itself in its matrix, with no factor.
class WaveStep
{
public:
  enum class Scheme
  {
    theta_rule,
    newmark,
    leapfrog
  };

  /// The theta rule for u and its velocity, as in deal.II's step-23. The first equation has the
  /// matrix M + theta^2 dt^2 K and gives the new u. The second has the matrix M and gives the new
  /// velocity.
  static WaveStep theta_rule(double length, double theta)
  {
    return {Scheme::theta_rule, length, theta * theta, theta};
  }

  /// Newmark's method, with the matrix M + beta dt^2 K. The defaults are the trapezoidal rule.
  static WaveStep newmark(double length, double beta = 0.25, double gamma = 0.5)
  {
    return {Scheme::newmark, length, beta, gamma};
  }

  /// M u_new = M (2 u - u_old) - dt^2 K u + dt^2 f, in equal steps, as in deal.II's step-48.
  static WaveStep leapfrog(double length) { return {Scheme::leapfrog, length, 0, 0.5}; }

  /// For equations that are multiplied through by @p factor, such as 1 / (beta dt^2).
  [[nodiscard]] WaveStep scaled_by(double factor) const
  {
    if (!(factor > 0 || factor < 0))
      throw std::invalid_argument("Equations cannot be multiplied through by zero.");
    WaveStep step = *this;
    step.factor_of_equations *= factor;
    return step;
  }

  /// For Newmark's method or leapfrog, if the caller solves for the acceleration and not for the
  /// new u. The matrix is the same, and the right-hand side begins with f.
  [[nodiscard]] WaveStep with_acceleration_as_unknown() const
  {
    if (kind == Scheme::theta_rule)
      throw std::invalid_argument("The theta rule has no acceleration. Use WaveStep::newmark().");
    WaveStep step = *this;
    step.solves_for_acceleration = true;
    return step;
  }

  /// For a theta rule that takes the new velocity from the change of u, and solves nothing for it.
  [[nodiscard]] WaveStep without_velocity_equation() const
  {
    WaveStep step = *this;
    step.solves_for_velocity = false;
    return step;
  }

  Scheme scheme() const { return kind; }
  double length() const { return dt; }
  double beta() const { return stiffness_weight; }
  /// The weight of the new time in the update of the velocity: theta, or Newmark's gamma.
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
