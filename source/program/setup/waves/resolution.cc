#include "setup/waves/resolution.h"

#include <cmath>
#include <complex>

namespace anechoic
{
namespace
{
double factorial_of(int n)
{
  return std::tgamma(n + 1);
}

/// The error for each radian of the Pade approximant of exp(i x) with the degrees @p m over @p n.
double pade_error(int m, int n, double x)
{
  const auto polynomial = [&](int degree, std::complex<double> z)
  {
    std::complex<double> sum = 0;
    for (int j = 0; j <= degree; ++j)
      sum += factorial_of(m + n - j) * factorial_of(degree) /
             (factorial_of(j) * factorial_of(degree - j)) * std::pow(z, j);
    return sum;
  };
  const std::complex<double> z(0, x);
  return std::abs(polynomial(m, z) / polynomial(n, -z) - std::exp(z)) / x;
}

double difference_error(int order, double x)
{
  return std::pow(factorial_of(order / 2), 2) / factorial_of(order + 1) * std::pow(x, order);
}
} // namespace

int intervals_in_cell(const Case &settings)
{
  const DiscretizationSettings &keys = settings.discretization;
  return keys.has_finite_differences()          ? 1
         : settings.equation->has_vertical_axis ? *keys.degree
                                                : keys.lowest_degree();
}

Resolution::Resolution(const Case &settings, double cell_size, double crossing_time,
                       double region_size, double step)
    : keys(settings.discretization), intervals(intervals_in_cell(settings)), h(cell_size),
      cell_time(crossing_time), length(region_size), dt(step),
      viscous_length(settings.medium.viscosity / settings.medium.density * crossing_time /
                     cell_size)
{
}

double Resolution::mesh_error(double kh) const
{
  switch (*keys.method)
  {
    case Method::finite_difference:
      return difference_error(keys.order, kh);
    case Method::finite_element:
      // The leading term of continuous elements is half that of the diagonal approximant, and
      // Taylor-Hood elements err no more. With a linear pressure they cancel it, and leave this
      // one.
      return intervals == 1 ? std::pow(kh, 4) / 85 : pade_error(intervals, intervals, kh) / 2;
    case Method::collocation:
      break;
  }
  return pade_error(intervals - 1, intervals + 1, kh);
}

double Resolution::step_error(double omega_dt) const
{
  switch (*keys.time_scheme)
  {
    case TimeScheme::theta:
      return std::hypot((*keys.theta - 0.5) * omega_dt, omega_dt * omega_dt / 12);
    case TimeScheme::bdf2:
      return omega_dt * omega_dt / 3;
    case TimeScheme::leapfrog:
      return omega_dt * omega_dt / 24;
    case TimeScheme::sbp:
      return difference_error(keys.order, omega_dt);
    case TimeScheme::lobatto:
      return pade_error(*keys.time_nodes - 2, *keys.time_nodes, omega_dt);
    case TimeScheme::runge_kutta:
      break;
  }
  return std::pow(omega_dt, 4) / 120;
}

Resolution::Parts Resolution::errors_at(double frequency, double speed_factor,
                                        double distance) const
{
  if (!(frequency > 0))
    return {};
  const double omega = 2 * M_PI * frequency;
  const double kh = omega * cell_time / speed_factor;
  // A viscous wave dies out before its error has built up. And one that is longer than the region
  // must still be followed in time.
  const double k = kh / h;
  const double reach =
      viscous_length > 0 ? 2 * speed_factor / (M_E * viscous_length * k * k) : never;
  const double radians = std::max(k * std::min(distance, reach), 1.);
  // With fewer than three nodes a wavelength, or two steps a period, nothing is carried.
  return {3 * kh > 2 * M_PI * intervals ? 1 : std::min(radians * mesh_error(kh), 1.),
          dt == 0             ? 0
          : omega * dt > M_PI ? 1
                              : std::min(radians * step_error(omega * dt), 1.)};
}

Resolution::Parts Resolution::errors_of(const std::vector<SpectralLine> &lines, double speed_factor,
                                        double distance) const
{
  Parts squares;
  for (const SpectralLine &line : lines)
  {
    const Parts errors = errors_at(line.frequency, speed_factor, distance);
    squares.of_mesh += line.share * errors.of_mesh * errors.of_mesh;
    squares.of_step += line.share * errors.of_step * errors.of_step;
  }
  return {std::min(std::sqrt(squares.of_mesh), 1.), std::min(std::sqrt(squares.of_step), 1.)};
}

double Resolution::highest_wavenumber() const
{
  const Parts highest = highest_frequencies(1);
  return 2 * M_PI * std::min(highest.of_mesh, highest.of_step) * cell_time / h;
}

Resolution::Parts Resolution::highest_frequencies(double speed_factor) const
{
  const auto highest = [&](double Parts::*part, double too_high)
  {
    double frequency = 0;
    double change = too_high;
    for (int i = 0; i < 30; ++i)
      if (change /= 2; errors_at(frequency + change, speed_factor, length).*part <= carried_error)
        frequency += change;
    return frequency;
  };
  return {highest(&Parts::of_mesh, intervals * speed_factor / cell_time),
          dt > 0 ? highest(&Parts::of_step, 1 / dt) : never};
}
} // namespace anechoic
