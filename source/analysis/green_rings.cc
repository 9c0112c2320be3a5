#include "green_rings.h"

#include <algorithm>
#include <cmath>

namespace anechoic::green
{
Source turned(const Source &source, double cosine, double share)
{
  const double sine = std::sqrt(std::max(1 - cosine * cosine, 0.));
  const auto turn = [&](const SmallVector<3> &v) {
    return SmallVector<3>{{v[0], v[1] * cosine, v[1] * sine}};
  };
  Source result{turn(source.position), {}, share * source.weight};
  std::transform(source.dipoles.begin(), source.dipoles.end(), result.dipoles.begin(), turn);
  return result;
}

RingPaths::RingPaths(const Medium &fluid, const Source &ring, const SmallVector<3> &target)
    : medium(fluid), source(ring), listener(target), nearest(path_at(1, 1).radius),
      farthest(path_at(-1, 1).radius)
{
}

Path RingPaths::path_at(double cosine, double share) const
{
  return medium.path(turned(source, cosine, share), listener);
}

double RingPaths::least_high_frequency() const
{
  return std::max(2 * large_argument / std::max(farthest - nearest, 1e-300), 20 / nearest);
}

int RingPaths::n_angles(double angular_frequency) const
{
  // The rule converges once it resolves the phase, and the peak at a near listener.
  const double spread = std::max(farthest - nearest, 0.);
  const double phase = angular_frequency * spread / 2;
  const double peakedness = std::sqrt(spread * (farthest + nearest)) / (2 * nearest);
  return static_cast<int>(std::min(phase / 2 + 2.5 * std::cbrt(phase) + 6 * peakedness + 3, 1e4));
}

CylindricalWave RingPaths::end(bool is_farthest) const
{
  // With t the time from the end, the integrand is a smooth function over the root of t. By
  // Watson's lemma, the Taylor series of that function gives the series in 1 / s.
  const double spread = farthest - nearest;
  const double step = (is_farthest ? -0.01 : 0.01) * std::min(spread, nearest);
  std::array<Path, n_orders> paths{};
  for (int j = 0; j < n_orders; ++j)
  {
    const double later = (is_farthest ? spread : 0) + j * step;
    const double radius = nearest + later;
    paths[j] = path_at(1 - 2 * later * (radius + nearest) / (spread * (farthest + nearest)),
                       2 * radius /
                           std::sqrt(M_PI * (radius + nearest) * (radius + farthest) *
                                     (spread - std::abs(j * step))));
  }
  const auto series_of = [&](const auto &value_of)
  {
    const double first = value_of(paths[1]) - value_of(paths[0]);
    const double second = value_of(paths[2]) - value_of(paths[1]) - first;
    const double third = value_of(paths[3]) - 2 * value_of(paths[2]) + value_of(paths[1]) - second;
    // The factors are Gamma(j + 1/2) / Gamma(1/2).
    return std::array{value_of(paths[0]), 0.5 * (first - second / 2 + third / 3) / step,
                      0.75 * (second - third) / (2 * step * step),
                      1.875 * third / (6 * step * step * step)};
  };
  CylindricalWave wave{paths[0].delay, {}};
  for (int c = 0; c < medium.n_channels; ++c)
  {
    const auto far = series_of([c](const Path &path) { return path.far[c]; });
    const auto near = series_of([c](const Path &path) { return path.near[c]; });
    for (int j = 0; j < n_orders; ++j)
      wave.weights[c][j] = far[j] + (j > 0 ? near[j - 1] : 0);
  }
  return wave;
}

Complex RingPaths::pressure(const Complex &s, const Complex *channels) const
{
  if (s.imag() >= least_high_frequency())
    return medium.pressure(end(false), s, channels) +
           Complex(0, 1) * medium.pressure(end(true), s, channels);
  Complex sum = 0;
  for (int n = n_angles(s.imag()), angle = 0; angle < n; ++angle)
    sum += medium.pressure(path_at(std::cos(M_PI * (angle + 0.5) / n), 1. / n), s, channels);
  return sum;
}
} // namespace anechoic::green
