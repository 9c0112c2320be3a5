#include "green_sums.h"

#include "green_rings.h"

#include <algorithm>
#include <cmath>

namespace anechoic::green
{
namespace
{
/// The waves at a block of listeners, with each quantity side by side.
struct Bundle
{
  void set_phase(int i, double delay, const Frequencies &frequencies, std::size_t first,
                 Complex factor = 1)
  {
    const Complex change = std::polar(1., -frequencies.spacing * delay);
    if (first > 0 || frequencies.damping != 0)
      factor *= std::exp(-frequencies[first] * delay);
    phase.real[i] = factor.real();
    phase.imag[i] = factor.imag();
    turn.real[i] = change.real();
    turn.imag[i] = change.imag();
  }

  std::array<std::array<double, block>, n_orders * most_channels> weights;
  Block phase; ///< exp(-s delay) at the present frequency
  Block turn;  ///< Its change to the next.
};

template <int n_terms>
[[gnu::always_inline]] inline void add_bundle_of(Bundle &__restrict bundle,
                                                 const Complex *__restrict terms, std::size_t count,
                                                 Block *__restrict sums)
{
  for (std::size_t k = 0; k < count; ++k, terms += n_terms)
#pragma GCC unroll 1
    for (int i = 0; i < block; ++i)
    {
      double real = 0;
      double imag = 0;
      for (int m = 0; m < n_terms; ++m)
      {
        real += bundle.weights[m][i] * terms[m].real();
        imag += bundle.weights[m][i] * terms[m].imag();
      }
      const double cosine = bundle.phase.real[i];
      const double sine = bundle.phase.imag[i];
      sums[k].real[i] += real * cosine - imag * sine;
      sums[k].imag[i] += real * sine + imag * cosine;
      bundle.phase.real[i] = cosine * bundle.turn.real[i] - sine * bundle.turn.imag[i];
      bundle.phase.imag[i] = cosine * bundle.turn.imag[i] + sine * bundle.turn.real[i];
    }
}

#if defined(__x86_64__) && defined(__GNUC__)
/// The library is compiled for any processor, and these instructions make the sums much faster.
template <int n_terms>
[[gnu::target("avx2,fma")]] void add_bundle_with_avx(Bundle &bundle, const Complex *terms,
                                                     std::size_t count, Block *sums)
{
  add_bundle_of<n_terms>(bundle, terms, count, sums);
}
#endif

template <int n_terms>
void add_bundle_fastest(Bundle &bundle, const Complex *terms, std::size_t count, Block *sums)
{
#if defined(__x86_64__) && defined(__GNUC__)
  if (__builtin_cpu_supports("avx2") != 0 && __builtin_cpu_supports("fma") != 0)
    return add_bundle_with_avx<n_terms>(bundle, terms, count, sums);
#endif
  add_bundle_of<n_terms>(bundle, terms, count, sums);
}

/// Adds the frequencies from @p first up to @p count.
void add_bundle(Bundle &bundle, int n_terms, const std::vector<Complex> &terms, std::size_t first,
                std::size_t count, std::vector<Block> &sums)
{
  const auto add = n_terms == 4   ? add_bundle_fastest<4>
                   : n_terms == 6 ? add_bundle_fastest<6>
                   : n_terms == 8 ? add_bundle_fastest<8>
                                  : add_bundle_fastest<12>;
  add(bundle, terms.data() + first * n_terms, count - first, sums.data() + first);
}
} // namespace

PressureSums::PressureSums(const Medium &fluid, std::vector<SmallVector<3>> points,
                           std::vector<double> times, const Frequencies &band, bool is_revolved)
    : medium(fluid), listeners(std::move(points)), delays(std::move(times)), frequencies(band),
      has_rings(is_revolved), powers(frequencies.size),
      sums((listeners.size() + block - 1) / block, std::vector<Block>(frequencies.size))
{
  while (listeners.size() % block != 0)
  {
    listeners.push_back(listeners.back());
    delays.push_back(delays.back());
  }
  for (std::size_t k = frequencies.damping == 0 ? 1 : 0; k < frequencies.size; ++k)
    for (int j = 0; j < n_orders; ++j)
      powers[k][j] = std::pow(frequencies[k], 0.5 - j);
}

void PressureSums::set_channels(const Complex *values, std::size_t count)
{
  channels = values;
  n_used = count;
  spherical_terms.clear();
  cylindrical_terms.clear();
  for (std::size_t k = 0; k < count; ++k)
    for (int c = 0; c < medium.n_channels; ++c, ++values)
    {
      if (!medium.is_planar)
      {
        spherical_terms.push_back(frequencies[k] * *values);
        spherical_terms.push_back(*values);
      }
      for (int j = 0; j < n_orders && (medium.is_planar || has_rings); ++j)
        cylindrical_terms.push_back(powers[k][j] * *values);
    }
}

void PressureSums::add(const Source &source)
{
  for (std::size_t first = 0; first < listeners.size(); first += block)
    if (has_rings)
      add_ring(source, first);
    else if (medium.is_planar)
      add_in_plane(source, first);
    else
      add_in_space(source, first, n_used);
}

std::vector<Complex> PressureSums::spectrum(std::size_t listener) const
{
  std::vector<Complex> values;
  for (const Block &sum : sums[listener / block])
    values.emplace_back(sum.real[listener % block], sum.imag[listener % block]);
  return values;
}

std::size_t PressureSums::count_below(double omega) const
{
  return static_cast<std::size_t>(
      std::min(std::ceil(omega / frequencies.spacing), static_cast<double>(n_used)));
}

void PressureSums::add_in_space(const Source &source, std::size_t first_listener, std::size_t count)
{
  Bundle bundle;
  for (int i = 0; i < block; ++i)
  {
    const Path path = medium.path(source, listeners[first_listener + i]);
    for (std::size_t c = 0; c < most_channels; ++c)
    {
      bundle.weights[2 * c][i] = path.far[c];
      bundle.weights[2 * c + 1][i] = path.near[c];
    }
    bundle.set_phase(i, path.delay - delays[first_listener + i], frequencies, 0);
  }
  add_bundle(bundle, 2 * medium.n_channels, spherical_terms, 0, count,
             sums[first_listener / block]);
}

void PressureSums::add_in_plane(const Source &source, std::size_t first_listener)
{
  std::array<Path, block> paths{};
  std::size_t n_low = 0;
  for (int i = 0; i < block; ++i)
  {
    paths[i] = medium.path(source, listeners[first_listener + i]);
    if (const double omega = large_argument / paths[i].radius; omega > frequencies.damping)
      n_low = std::max(n_low, count_below(omega));
  }
  std::array<CylindricalWave, block> waves{};
  for (int i = 0; i < block; ++i)
  {
    waves[i] = distant_wave(paths[i]);
    paths[i].delay -= delays[first_listener + i];
    for (std::size_t k = 0; k < n_low; ++k)
    {
      const Complex value =
          medium.pressure(paths[i], frequencies[k], channels + k * medium.n_channels);
      sums[first_listener / block][k].real[i] += value.real();
      sums[first_listener / block][k].imag[i] += value.imag();
    }
  }
  add_waves(waves, 1, first_listener, n_low);
}

void PressureSums::add_ring(const Source &source, std::size_t first_listener)
{
  std::array<RingPaths, block> rings;
  std::size_t n_low = 0;
  for (int i = 0; i < block; ++i)
  {
    rings[i] = {medium, source, listeners[first_listener + i]};
    n_low = std::max(n_low, count_below(rings[i].least_high_frequency()));
  }
  int n_angles = 1;
  for (const RingPaths &ring : rings)
    n_angles = std::max(n_angles, ring.n_angles(frequencies[n_low].imag()));
  for (int angle = 0; angle < n_angles; ++angle)
    add_in_space(turned(source, std::cos(M_PI * (angle + 0.5) / n_angles), 1. / n_angles),
                 first_listener, n_low);
  if (n_low == n_used)
    return;
  for (const bool is_farthest : {false, true})
  {
    std::array<CylindricalWave, block> waves{};
    for (int i = 0; i < block; ++i)
      waves[i] = rings[i].end(is_farthest);
    add_waves(waves, is_farthest ? Complex(0, 1) : 1, first_listener, n_low);
  }
}

void PressureSums::add_waves(const std::array<CylindricalWave, block> &waves, const Complex &factor,
                             std::size_t first_listener, std::size_t first_frequency)
{
  Bundle bundle;
  for (int i = 0; i < block; ++i)
  {
    for (int m = 0; m < n_orders * medium.n_channels; ++m)
      bundle.weights[m][i] = waves[i].weights[m / n_orders][m % n_orders];
    bundle.set_phase(i, waves[i].delay - delays[first_listener + i], frequencies, first_frequency,
                     factor);
  }
  add_bundle(bundle, n_orders * medium.n_channels, cylindrical_terms, first_frequency, n_used,
             sums[first_listener / block]);
}
} // namespace anechoic::green
