#include <anechoic/analysis/spectra.h>

#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <stdexcept>

namespace anechoic
{
std::vector<FrequencyBand> frequency_bands(int per_octave, double lowest, double highest)
{
  if ((per_octave != 1 && per_octave != 3) || !(lowest > 0) || !std::isfinite(highest))
    throw std::invalid_argument(
        "frequency_bands needs 1 or 3 bands in an octave, between positive frequencies.");
  constexpr std::array preferred{100, 125, 160, 200, 250, 315, 400, 500, 630, 800};
  const int width = 3 / per_octave;
  std::vector<FrequencyBand> bands;
  // The centre of the third-octave band n is 10^(n / 10).
  for (auto n = static_cast<int>(std::floor(10 * std::log10(lowest)));
       std::pow(10, (n + 0.5 * width) / 10) <= highest; ++n)
    if (const double lower = std::pow(10, (n - 0.5 * width) / 10);
        n % width == 0 && lower >= lowest)
    {
      const int digits = preferred[(n % 10 + 10) % 10];
      const double exponent = std::floor(n / 10.) - 2;
      bands.push_back(
          {exponent < 0 ? digits / std::pow(10, -exponent) : digits * std::pow(10, exponent), lower,
           std::pow(10, (n + 0.5 * width) / 10)});
    }
  return bands;
}

double level_in_decibels(double mean_square, double reference)
{
  return 10 * std::log10(mean_square / (reference * reference));
}

SpectralAnalysis::SpectralAnalysis(double first_time, double interval, std::size_t n_samples,
                                   SpectralWindow window)
    : start(first_time), step(interval), size(n_samples), kind(window)
{
  if (!(interval > 0) || n_samples < 4)
    throw std::invalid_argument("A SpectralAnalysis needs a positive interval and four samples.");
}

double SpectralAnalysis::taper(std::size_t sample, bool is_tapered) const
{
  if (is_tapered)
    return std::pow(std::sin(M_PI * static_cast<double>(sample) / static_cast<double>(size - 1)),
                    2);
  // What is left of a transient would leak into its weak frequencies if it stopped dead.
  const double remaining = 20 * (1 - static_cast<double>(sample) / static_cast<double>(size - 1));
  return (sample == 0 || sample + 1 == size ? 0.5 : 1) *
         (kind == SpectralWindow::transient && remaining < 1
              ? std::pow(std::sin(M_PI / 2 * remaining), 2)
              : 1);
}

std::vector<std::complex<double>> SpectralAnalysis::weights(double frequency) const
{
  if (!(frequency > 0 && frequency * step < 0.5))
    throw std::invalid_argument(
        "SpectralAnalysis: a frequency must be positive, and below half the sampling rate.");
  // In a record of so few periods, the taper would mix a tone with its harmonics.
  const bool is_tapered = kind == SpectralWindow::steady && frequency * duration() > 2.5;
  std::vector<std::complex<double>> result(size);
  std::vector<double> shares(size);
  double total = 0;
  std::complex<double> mean = 0;
  for (std::size_t i = 0; i < size; ++i)
  {
    result[i] = std::polar(1., -2 * M_PI * frequency * (start + step * static_cast<double>(i)));
    shares[i] = taper(i, is_tapered);
    total += shares[i];
    mean += shares[i] * result[i];
  }
  if (kind == SpectralWindow::transient)
  {
    for (std::size_t i = 0; i < size; ++i)
      result[i] *= 2 * shares[i] / static_cast<double>(size - 1);
    return result;
  }

  // These are the normal equations for a tone and a constant.
  double norm = 0;
  std::complex<double> overlap = 0;
  for (std::size_t i = 0; i < size; ++i)
  {
    result[i] -= mean / total;
    norm += shares[i] * std::norm(result[i]);
    overlap += shares[i] * result[i] * result[i];
  }
  for (std::size_t i = 0; i < size; ++i)
    result[i] = 2 * shares[i] * (norm * result[i] - overlap * std::conj(result[i])) /
                (norm * norm - std::norm(overlap));
  return result;
}

std::vector<std::complex<double>>
SpectralAnalysis::amplitudes(const std::vector<std::vector<double>> &records,
                             double frequency) const
{
  const std::vector<std::complex<double>> factors = weights(frequency);
  std::vector<std::complex<double>> result;
  result.reserve(records.size());
  for (const std::vector<double> &record : records)
  {
    if (record.size() != size)
      throw std::invalid_argument("SpectralAnalysis: a record has the wrong number of samples.");
    result.push_back(
        std::inner_product(record.begin(), record.end(), factors.begin(), std::complex<double>()));
  }
  return result;
}

std::vector<double> SpectralAnalysis::mean_squares(const std::vector<double> &record,
                                                   const std::vector<FrequencyBand> &bands) const
{
  if (record.size() != size)
    throw std::invalid_argument("SpectralAnalysis: a record has the wrong number of samples.");
  const bool is_steady = kind == SpectralWindow::steady;
  double mean = 0;
  for (std::size_t i = 0; i < size && is_steady; ++i)
    mean += 2 * taper(i, true) * record[i] / static_cast<double>(size - 1);

  // The padding makes the bins narrow beside the lowest band.
  std::size_t length = 64;
  while (length < 8 * size)
    length *= 2;
  std::vector<double> padded(length);
  for (std::size_t i = 0; i < size; ++i)
    padded[i] = taper(i, is_steady) * (record[i] - mean);
  const double power = (is_steady ? 3. / 8 : 1) * static_cast<double>(size - 1);
  std::vector<std::complex<double>> modes;
  Eigen::FFT<double>().fwd(modes, padded);

  const double bins_per_frequency = static_cast<double>(length) * step;
  std::vector<double> result;
  for (const FrequencyBand &band : bands)
  {
    const double from = band.lower * bins_per_frequency;
    const double to = band.upper * bins_per_frequency;
    double sum = 0;
    for (double bin = std::round(from);
         bin <= std::round(to) && 2 * bin < static_cast<double>(length); ++bin)
      sum += (std::min(bin + 0.5, to) - std::max(bin - 0.5, from)) *
             std::norm(modes[static_cast<std::size_t>(bin)]);
    result.push_back(2 * sum / (power * static_cast<double>(length)));
  }
  return result;
}

RecordTrend trend_of(const std::vector<std::vector<double>> &records)
{
  const auto variances_of_parts = [&](std::size_t n_parts)
  {
    std::vector<double> variances(n_parts);
    for (const std::vector<double> &record : records)
      for (std::size_t part = 0; part < n_parts; ++part)
      {
        const double *const first = record.data() + part * record.size() / n_parts;
        const double *const last = record.data() + (part + 1) * record.size() / n_parts;
        // One part alone may be shorter than a period.
        const double *const from =
            n_parts == 3 ? record.data() : record.data() + 3 * record.size() / 4;
        const double *const end = record.data() + record.size();
        const double level = std::accumulate(from, end, 0.) / static_cast<double>(end - from);
        for (const double *value = first; value != last; ++value)
          variances[part] += std::pow(*value - level, 2) / static_cast<double>(last - first);
      }
    return variances;
  };
  const std::vector<double> thirds = variances_of_parts(3);
  const std::vector<double> twentieths = variances_of_parts(20);
  const auto [weakest, strongest] = std::minmax_element(thirds.begin(), thirds.end());
  const double loudest = *std::max_element(twentieths.begin(), twentieths.end());
  return {*weakest > 0.25 * *strongest, loudest > 0 ? std::sqrt(twentieths.back() / loudest) : 0};
}
} // namespace anechoic
