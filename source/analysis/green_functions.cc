#include "green_functions.h"

#include <algorithm>
#include <cmath>

namespace anechoic::green
{
namespace
{
/// The coefficients of 1 / z, 1 / z^2 and 1 / z^3 in the series of K_0 and of K_1.
constexpr std::array<std::array<double, 3>, 2> asymptotic{
    {{-1. / 8, 9. / 128, -75. / 1024}, {3. / 8, -15. / 128, 105. / 1024}}};

/// exp(z) times K_0(z) and K_1(z). The standard library has them only for a real argument.
std::array<Complex, 2> scaled_bessel_k(const Complex &z)
{
  const Complex inverse = std::conj(z) / std::norm(z);
  if (std::norm(z) >= large_argument * large_argument)
  {
    const auto series = [&](const std::array<double, 3> &a)
    {
      return std::sqrt(M_PI / 2 * inverse) *
             (1. + inverse * (a[0] + inverse * (a[1] + inverse * a[2])));
    };
    return {series(asymptotic[0]), series(asymptotic[1])};
  }
  constexpr double euler = 0.5772156649015329;
  const Complex quarter_square = z * z / 4.;
  Complex factor = -Complex(std::log(std::norm(z) / 4) / 2 + euler, std::arg(z));
  Complex term = 1;
  Complex k0 = 0;
  Complex slope = 0; // It is z times the derivative of K_0.
  for (double k = 0; std::norm(term) > 1e-24; ++k)
  {
    k0 += term * factor;
    slope += term * (2 * k * factor - 1.);
    term *= quarter_square / ((k + 1) * (k + 1));
    factor += 1 / (k + 1);
  }
  const Complex growth = std::exp(z);
  return {growth * k0, -growth * slope * inverse};
}
} // namespace

Path Medium::path(const Source &source, const SmallVector<3> &listener) const
{
  const SmallVector<3> r = listener - source.position;
  const double beta_squared = 1 - dot(mach, mach);
  const double downstream = dot(mach, r);
  const double distance = std::sqrt(downstream * downstream + beta_squared * dot(r, r));
  const double inverse = 1 / distance;
  const SmallVector<3> gradient = inverse * (downstream * mach + beta_squared * r);
  const double slowness = 1 / (sound_speed * beta_squared);
  const double size =
      source.weight * (is_planar ? 1 / (2 * M_PI * std::sqrt(beta_squared)) : inverse / (4 * M_PI));

  Path result{slowness * (distance - downstream), slowness * distance, {size}, {}};
  for (int c = 1; c < n_channels; ++c)
  {
    const double outward = size * dot(source.dipoles[c - 1], gradient);
    const double carried = size * dot(source.dipoles[c - 1], mach);
    result.far[c] = slowness * ((is_planar ? 0 : outward) - carried);
    result.near[c] = outward * (is_planar ? slowness : inverse);
  }
  return result;
}

Complex Medium::pressure(const Path &path, const Complex &s, const Complex *channels) const
{
  std::array<Complex, 2> factors{s, 1};
  if (is_planar)
  {
    const std::array<Complex, 2> bessel = scaled_bessel_k(s * path.radius);
    factors = {s * bessel[0], s * bessel[1]};
  }
  Complex sum = 0;
  for (int c = 0; c < n_channels; ++c)
    sum += channels[c] * (path.far[c] * factors[0] + path.near[c] * factors[1]);
  return std::exp(-s * path.delay) * sum;
}

Complex Medium::pressure(const CylindricalWave &wave, const Complex &s,
                         const Complex *channels) const
{
  const Complex inverse = std::conj(s) / std::norm(s);
  Complex sum = 0;
  for (int c = 0; c < n_channels; ++c)
  {
    const std::array<double, n_orders> &w = wave.weights[c];
    sum += channels[c] * (w[0] + inverse * (w[1] + inverse * (w[2] + inverse * w[3])));
  }
  return std::exp(-s * wave.delay) * std::sqrt(s) * sum;
}

CylindricalWave distant_wave(const Path &path)
{
  CylindricalWave wave{path.delay, {}};
  double scale = std::sqrt(M_PI / 2 / path.radius);
  for (int j = 0; j < n_orders; ++j, scale /= path.radius)
    for (int c = 0; c < most_channels; ++c)
      wave.weights[c][j] = scale * (j == 0 ? path.far[c] + path.near[c]
                                           : path.far[c] * asymptotic[0][j - 1] +
                                                 path.near[c] * asymptotic[1][j - 1]);
  return wave;
}
} // namespace anechoic::green
