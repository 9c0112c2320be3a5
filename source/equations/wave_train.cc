#include <anechoic/equations/irregular_waves.h>

#include <random>
#include <stdexcept>

namespace anechoic
{
namespace
{
/// At a multiple @p x of the peak frequency, and not yet scaled.
double jonswap_shape(const JonswapSpectrum &spectrum, double x)
{
  if (!(spectrum.significant_height > 0 && spectrum.peak_period > 0 &&
        spectrum.peak_enhancement >= 1 && spectrum.band[0] > 0 && spectrum.band[0] < 1 &&
        spectrum.band[1] > 1))
    throw std::invalid_argument("A JonswapSpectrum needs a positive height and period, a peak "
                                "enhancement of 1 or more, and a band around its peak.");
  if (x < spectrum.band[0] || x > spectrum.band[1])
    return 0;
  const double from_peak = (x - 1) / (x < 1 ? 0.07 : 0.09);
  return std::pow(x, -5) * std::exp(-1.25 * std::pow(x, -4)) *
         std::pow(spectrum.peak_enhancement, std::exp(-from_peak * from_peak / 2));
}
} // namespace

double WaveTrain::elevation(double time) const
{
  const std::complex<double> turn = std::polar(1., -2 * M_PI * time / repeat_time);
  std::complex<double> sum = 0;
  for (auto amplitude = amplitudes.rbegin(); amplitude != amplitudes.rend(); ++amplitude)
    sum = sum * turn + *amplitude;
  return sum.real();
}

double WaveTrain::significant_height() const
{
  double variance = 0;
  for (std::size_t j = 1; j < amplitudes.size(); ++j)
    variance += std::norm(amplitudes[j]) / 2;
  return 4 * std::sqrt(variance);
}

double JonswapSpectrum::density(double frequency) const
{
  constexpr int n_samples = 4000;
  const double step = std::log(band[1] / band[0]) / n_samples;
  double area = 0;
  for (int i = 0; i < n_samples; ++i)
  {
    const double x = band[0] * std::exp((i + 0.5) * step);
    area += jonswap_shape(*this, x) * x * step;
  }
  return std::pow(significant_height / 4, 2) * peak_period *
         jonswap_shape(*this, frequency * peak_period) / area;
}

WaveTrain JonswapSpectrum::waves(double repeat_time, std::uint32_t seed) const
{
  jonswap_shape(*this, 1);
  if (!(repeat_time >= 2 * peak_period && repeat_time * band[1] < 1e6 * peak_period))
    throw std::invalid_argument("A JONSWAP sea must repeat after at least two peak periods, and "
                                "have fewer than a million waves.");
  // The standard fixes this generator's numbers, but not those of its distributions.
  std::mt19937 generator(seed);
  WaveTrain train{repeat_time, {}};
  for (std::size_t j = 0; train.frequency(j) * peak_period <= band[1]; ++j)
    train.amplitudes.push_back(
        std::polar(std::sqrt(jonswap_shape(*this, train.frequency(j) * peak_period)),
                   2 * M_PI * std::ldexp(static_cast<double>(generator()), -32)));
  const double scale = significant_height / train.significant_height();
  for (std::complex<double> &amplitude : train.amplitudes)
    amplitude *= scale;
  return train;
}

WaveTrain waves_of_record(const std::vector<double> &elevations, double interval,
                          double highest_frequency, double start)
{
  if (elevations.size() < 2 || !(interval > 0 && highest_frequency > 0))
    throw std::invalid_argument(
        "waves_of_record needs two or more elevations, and a positive interval and frequency.");
  const auto n = static_cast<double>(elevations.size());
  WaveTrain train{n * interval, {}};
  for (std::size_t j = 0; 2 * j < elevations.size() && train.frequency(j) <= highest_frequency; ++j)
  {
    const double omega = 2 * M_PI * train.frequency(j);
    const std::complex<double> turn = std::polar(1., omega * interval);
    std::complex<double> sum = 0;
    for (auto value = elevations.rbegin(); value != elevations.rend(); ++value)
      sum = sum * turn + *value;
    train.amplitudes.push_back(sum * std::polar((j == 0 ? 1 : 2) / n, omega * start));
  }
  return train;
}
} // namespace anechoic
