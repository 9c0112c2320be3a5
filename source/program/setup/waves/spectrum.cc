#include "setup/waves/spectrum.h"

#include <Eigen/Core>
#include <unsupported/Eigen/FFT>

#include <algorithm>
#include <cmath>

namespace anechoic
{
int Spectrum::bin_of(double frequency) const
{
  // The offset keeps round ratios off the edges, where the choice of units would decide their bin.
  return static_cast<int>(
      std::floor(std::log(std::max(frequency, floor) / unit) / std::log(step) + 0.137));
}

void Spectrum::add(double frequency, double energy)
{
  if (!(energy > 0 && std::isfinite(energy)))
    return;
  const double ratio = std::max(frequency, floor) / unit;
  auto &[sum, moment] = bins[bin_of(frequency)];
  sum += energy;
  moment += energy * ratio * ratio;
}

std::vector<SpectralLine> Spectrum::lines() const
{
  double total = 0;
  for (const auto &bin : bins)
    total += bin.second[0];
  std::vector<SpectralLine> result;
  result.reserve(bins.size());
  for (const auto &[index, bin] : bins)
    result.push_back({unit * std::sqrt(bin[1] / bin[0]), bin[0] / total});
  return result;
}

double share_above(const std::vector<SpectralLine> &lines, double frequency)
{
  double share = 0;
  for (const SpectralLine &line : lines)
    share += line.frequency >= frequency ? line.share : 0;
  return share;
}

void analyse_signal(const std::function<double(double)> &signal, double window, double highest,
                    const std::function<void(double, double)> &add)
{
  int n = 256;
  while (n < 4 * highest * window && n < 1 << 17)
    n *= 2;
  // The second half stays zero, so that the start does not wrap round to the end.
  std::vector<double> values(2 * static_cast<std::size_t>(n));
  for (int i = 0; i < n; ++i)
  {
    const double part = (i + 0.5) / n;
    const double value = signal(part * window) * std::pow(std::sin(M_PI * std::max(part, 0.5)), 4);
    values[i] = std::isfinite(value) ? value : 0;
  }
  const std::vector<double> energies = mode_energies(values);
  for (int k = 0; k < n; ++k)
    add(k / (2 * window), energies[k]);
}

std::vector<double> mode_energies(const std::vector<double> &values)
{
  std::vector<std::complex<double>> modes;
  Eigen::FFT<double>().fwd(modes, values);
  std::vector<double> energies(values.size() / 2);
  for (std::size_t k = 0; k < energies.size(); ++k)
    energies[k] = std::norm(modes[k]) * (k == 0 ? 0.5 : 1);
  return energies;
}

void cosine_transform(std::vector<double> &values, const std::array<int, 3> &counts)
{
  for (const int n : counts)
  {
    Eigen::MatrixXd basis(n, n);
    for (int k = 0; k < n; ++k)
      for (int i = 0; i < n; ++i)
        basis(i, k) = std::sqrt((k == 0 ? 1. : 2.) / n) * std::cos(M_PI * k * (i + 0.5) / n);
    // Each pass leaves the next axis as the fastest.
    const auto others = static_cast<Eigen::Index>(values.size()) / n;
    const Eigen::MatrixXd turned =
        Eigen::Map<Eigen::MatrixXd>(values.data(), n, others).transpose() * basis;
    std::copy_n(turned.data(), values.size(), values.begin());
  }
}
} // namespace anechoic
