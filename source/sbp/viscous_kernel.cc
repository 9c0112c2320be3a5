#include <anechoic/sbp/viscous_kernel.h>

#include <Eigen/Eigenvalues>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace anechoic
{
namespace
{
struct Resolution
{
  double error;
  double spacing; ///< of the midpoint rule
  double cutoff;  ///< poles faster than this over the time step are merged
};

Resolution resolution_for(double tolerance)
{
  constexpr std::array<Resolution, 5> rules{
      {{2e-3, 0.7, 3}, {2e-4, 0.5, 10}, {4e-6, 0.35, 50}, {3e-8, 0.25, 400}, {1e-10, 0.2, 3000}}};
  return *std::find_if(rules.begin(), rules.end() - 1,
                       [&](const Resolution &rule) { return rule.error <= tolerance; });
}

/// mu at the branch point: the positive root of 2 m^3 - v m^2 - v c^2. From above, Newton's method
/// falls to it monotonically.
double branch_value(double v, double c)
{
  double m = v + std::cbrt(v * c * c);
  for (int iteration = 0; iteration < 60 && v > 0; ++iteration)
    m -= (2 * m * m * m - v * m * m - v * c * c) / (6 * m * m - 2 * v * m);
  return m;
}
} // namespace

std::complex<double> viscous_symbol(const ViscousAcoustics &equations, std::complex<double> s)
{
  const double c = equations.sound_speed;
  const double mach = std::abs(equations.mean_flow) / c;
  if (equations.kinematic_viscosity * std::abs(s) == 0)
    return c * std::max(mach, 1.);
  Eigen::Matrix3cd companion;
  companion << mach, 1. + equations.kinematic_viscosity * s / (c * c), -mach, 1, 0, 0, 0, 1, 0;
  const Eigen::Vector3cd roots =
      Eigen::ComplexEigenSolver<Eigen::Matrix3cd>(companion, false).eigenvalues();
  Eigen::Index largest = 0;
  roots.real().maxCoeff(&largest);
  return c * roots[largest];
}

std::vector<KernelPole> viscous_kernel_poles(const ViscousAcoustics &equations, double time_step,
                                             double duration, double tolerance)
{
  const double c = equations.sound_speed;
  const double v = std::abs(equations.mean_flow);
  const double eps = equations.kinematic_viscosity;
  if (!(c > 0) || !(eps >= 0) || !(time_step > 0) || !(duration > 0) || !std::isfinite(v))
    throw std::invalid_argument("viscous_kernel_poles() needs a positive sound speed, time step "
                                "and duration, a finite mean flow, and a viscosity of 0 or more.");
  if (eps == 0)
    return {};

  const Resolution rule = resolution_for(tolerance);
  const double m = branch_value(v, c);
  const double gap = v == 0 ? 0 : v * (m - c) * (m - c) / (2 * m);
  const double scale = v == 0                        ? c * c
                       : std::abs(v - c) <= 1e-9 * c ? std::min(c * c, 0.1 * eps / duration)
                                                     : gap;
  std::vector<KernelPole> poles;
  std::array<double, 2> moments{};
  for (int k = 0; (k + 0.5) * rule.spacing < 60; ++k)
  {
    const double angle = (k + 0.5) * rule.spacing;
    const double g = scale * std::pow(std::sinh(angle), 2);
    const double r = m * m + g;
    const double a = std::sqrt(r);
    const double t = (1 + c * c / r) * (1 + v * c / r) * (gap + g);
    const double y = std::sqrt(g / (a + m) * (2 * r + (2 * m - v) * (a + m)) / (2 * r) *
                               (a + v * (1 + c * c / r) / 2));
    const double weight = rule.spacing / M_PI * y / t *
                          (1 + std::pow(v * c / r, 2) * (1 + 2 * c * c / r)) * scale *
                          std::sinh(2 * angle);
    if (t <= rule.cutoff * eps / time_step)
      poles.push_back({t / eps, weight});
    else
      moments = {moments[0] + weight / t, moments[1] + weight / (t * t)};
  }
  if (moments[1] > 0)
    poles.push_back({moments[0] / moments[1] / eps, moments[0] * moments[0] / moments[1]});
  return poles;
}
} // namespace anechoic
