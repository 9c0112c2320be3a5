#include "green_functions.h"

#include <algorithm>
#include <cmath>

namespace anechoic::green
{
namespace
{
/// From this modulus on, three terms of the asymptotic series are good to 4e-5.
constexpr double large_argument = 8;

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

using Row = std::array<double, block>;

/// The paths of a block, with each quantity side by side.
template <int n_channels>
struct Bundle
{
  std::array<Row, n_channels> far;
  std::array<Row, n_channels> near;
  Row inverse_radius;
  Block phase; ///< exp(-s delay) at the present frequency
  Block turn;  ///< Its change to the next.
};

template <int n_channels, bool is_planar>
void add_distant(Bundle<n_channels> bundle, const Frequencies frequencies,
                 const Complex *__restrict channels, std::size_t first, std::size_t count,
                 Block *__restrict sums)
{
  for (std::size_t k = first; k < count; ++k)
  {
    const Complex s = frequencies[k];
    std::array<Complex, n_channels> of_far;
    std::array<Complex, n_channels> of_near;
    std::array<std::array<Complex, 3>, 2> series{};
    if constexpr (is_planar)
    {
      const double size = std::sqrt(std::norm(s));
      const Complex root(std::sqrt((size + s.real()) / 2), std::sqrt((size - s.real()) / 2));
      const Complex inverse = std::conj(s) / (size * size);
      for (int c = 0; c < n_channels; ++c)
        of_far[c] = of_near[c] = root * channels[k * n_channels + c];
      for (int order = 0; order < 2; ++order)
        series[order] = {asymptotic[order][0] * inverse, asymptotic[order][1] * inverse * inverse,
                         asymptotic[order][2] * inverse * inverse * inverse};
    }
    else
      for (int c = 0; c < n_channels; ++c)
      {
        of_near[c] = channels[k * n_channels + c];
        of_far[c] = s * of_near[c];
      }

    for (int i = 0; i < block; ++i)
    {
      double real = 0;
      double imag = 0;
      const auto add_part =
          [&](const auto &weights, const auto &values, [[maybe_unused]] const auto &a)
      {
        double x = 0;
        double y = 0;
        for (int c = 0; c < n_channels; ++c)
        {
          x += weights[c][i] * values[c].real();
          y += weights[c][i] * values[c].imag();
        }
        if constexpr (is_planar)
        {
          const double w = bundle.inverse_radius[i];
          const double u = 1 + w * (a[0].real() + w * (a[1].real() + w * a[2].real()));
          const double v = w * (a[0].imag() + w * (a[1].imag() + w * a[2].imag()));
          real += x * u - y * v;
          imag += x * v + y * u;
        }
        else
        {
          real += x;
          imag += y;
        }
      };
      add_part(bundle.far, of_far, series[0]);
      add_part(bundle.near, of_near, series[1]);
      const double cosine = bundle.phase.real[i];
      const double sine = bundle.phase.imag[i];
      sums[k].real[i] += real * cosine - imag * sine;
      sums[k].imag[i] += real * sine + imag * cosine;
      bundle.phase.real[i] = cosine * bundle.turn.real[i] - sine * bundle.turn.imag[i];
      bundle.phase.imag[i] = cosine * bundle.turn.imag[i] + sine * bundle.turn.real[i];
    }
  }
}

template <int n_channels, bool is_planar>
void add_block(const Medium &medium, const std::array<Path, block> &paths,
               const Frequencies &frequencies, const Complex *channels, std::size_t count,
               Block *sums)
{
  std::size_t first = 0;
  for (const Path &path : paths)
    while (is_planar && first < count &&
           std::norm(frequencies[first] * path.radius) < large_argument * large_argument)
      ++first;

  Bundle<n_channels> bundle;
  for (int i = 0; i < block; ++i)
  {
    const Path &path = paths[i];
    Complex phase = frequencies.damping == 0 ? 1 : std::exp(-frequencies.damping * path.delay);
    const Complex turn = std::polar(1., -frequencies.spacing * path.delay);
    for (std::size_t k = 0; k < first; ++k, phase *= turn)
    {
      const Complex value =
          phase * medium.pressure(path, frequencies[k], channels + k * n_channels);
      sums[k].real[i] += value.real();
      sums[k].imag[i] += value.imag();
    }
    const double scale = is_planar ? std::sqrt(M_PI / 2 / path.radius) : 1;
    for (int c = 0; c < n_channels; ++c)
    {
      bundle.far[c][i] = scale * path.far[c];
      bundle.near[c][i] = scale * path.near[c];
    }
    bundle.inverse_radius[i] = 1 / path.radius;
    bundle.phase.real[i] = phase.real();
    bundle.phase.imag[i] = phase.imag();
    bundle.turn.real[i] = turn.real();
    bundle.turn.imag[i] = turn.imag();
  }
  add_distant<n_channels, is_planar>(bundle, frequencies, channels, first, count, sums);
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
  return sum;
}

void add_pressures(const Medium &medium, const std::array<Path, block> &paths,
                   const Frequencies &frequencies, const Complex *channels, std::size_t count,
                   Block *sums)
{
  const auto add = medium.is_planar
                       ? (medium.n_channels == 2 ? add_block<2, true> : add_block<3, true>)
                   : medium.n_channels == 2 ? add_block<2, false>
                   : medium.n_channels == 3 ? add_block<3, false>
                                            : add_block<4, false>;
  add(medium, paths, frequencies, channels, count, sums);
}
} // namespace anechoic::green
