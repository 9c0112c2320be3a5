#include <anechoic/equations/plane_waves.h>

#include <Eigen/Core>

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>

namespace anechoic
{
std::vector<PlaneTone> directional_sea(const WaveTrain &train, double mean_angle, double spreading)
{
  if (!(spreading >= 0 && spreading <= std::sqrt(2.)))
    throw std::invalid_argument("The spreading of a sea must lie from 0 to sqrt(2) radians.");
  constexpr int n_steps = 2000;
  const double widest = std::min(M_PI, 6 * spreading);
  const auto angle_at = [&](double step) { return widest * (2 * step / n_steps - 1); };
  std::vector<double> shares{0};
  for (int i = 0; i < n_steps; ++i)
    shares.push_back(shares.back() + (spreading == 0 ? 1
                                                     : std::pow(std::cos(angle_at(i + 0.5) / 2),
                                                                4 / (spreading * spreading) - 2)));

  std::vector<PlaneTone> waves;
  for (std::size_t j = 1; j < train.amplitudes.size(); ++j)
  {
    if (train.amplitudes[j] == 0.)
      continue;
    // By the golden ratio, any few neighbouring frequencies cover all directions evenly.
    const double share = shares.back() * std::fmod(0.6180339887498949 * static_cast<double>(j), 1.);
    const auto below = std::upper_bound(shares.begin(), shares.end(), share) - 1;
    const double step =
        static_cast<double>(below - shares.begin()) + (share - below[0]) / (below[1] - below[0]);
    waves.push_back(
        {train.frequency(j), mean_angle + angle_at(step), std::conj(train.amplitudes[j])});
  }
  return waves;
}

std::complex<double> half_plane_factor(double detour, bool is_lit)
{
  if (!(detour >= 0))
    throw std::invalid_argument("The detour over an edge cannot be negative.");
  // In the shadow it is erfc(z) / 2.
  const std::complex<double> z = std::polar(std::sqrt(detour), M_PI / 4);
  std::complex<double> shadow;
  if (detour < 12)
  {
    std::complex<double> term = z / std::sqrt(M_PI);
    shadow = 0.5;
    for (double n = 0; std::norm(term) > 1e-26; ++n)
    {
      shadow -= term / (2 * n + 1);
      term *= std::complex<double>(0, -detour / (n + 1));
    }
  }
  else
  {
    std::complex<double> fraction = z;
    for (int n = 20; n > 0; --n)
      fraction = z + (0.5 * n / std::norm(fraction)) * std::conj(fraction);
    shadow = std::polar(0.5 / std::sqrt(M_PI), -detour) / fraction;
  }
  return is_lit ? 1. - shadow : shadow;
}

struct ToneSums::Parts
{
  static constexpr int samples_per_period = 12;
  static constexpr int n_stencil = 8;
  static constexpr int n_intervals = 56; ///< Those that one block serves.

  /// The cosine and minus the sine of each tone.
  Eigen::VectorXd tones_at(double time) const
  {
    Eigen::VectorXd tones(2 * frequencies.size());
    for (Eigen::Index j = 0; 2 * j < tones.size(); ++j)
    {
      tones[2 * j] = std::cos(2 * M_PI * frequencies[j] * time);
      tones[2 * j + 1] = -std::sin(2 * M_PI * frequencies[j] * time);
    }
    return tones;
  }

  /// A column for each signal.
  Eigen::Map<const Eigen::MatrixXd> table() const
  {
    return {amplitudes.data(), static_cast<Eigen::Index>(2 * frequencies.size()),
            static_cast<Eigen::Index>(values.size())};
  }

  void take_block(double number)
  {
    Eigen::MatrixXd tones(2 * frequencies.size(), n_intervals + n_stencil);
    for (int k = 0; k < tones.cols(); ++k)
      tones.col(k) = tones_at((number * n_intervals + k - 0.5 * n_stencil + 1) * interval);
    samples.noalias() = table().transpose() * tones;
    block = number;
  }

  std::vector<double> frequencies;
  double interval = 0;
  std::vector<double> amplitudes;
  std::optional<double> block;
  Eigen::MatrixXd samples; ///< A column for each time of that block.
  std::vector<double> values;
};

ToneSums::ToneSums(std::vector<double> frequencies) : parts(std::make_unique<Parts>())
{
  if (frequencies.empty() ||
      !std::all_of(frequencies.begin(), frequencies.end(), [](double f) { return f > 0; }))
    throw std::invalid_argument("ToneSums needs one or more positive frequencies.");
  parts->interval =
      1 / (Parts::samples_per_period * *std::max_element(frequencies.begin(), frequencies.end()));
  parts->frequencies = std::move(frequencies);
}

ToneSums::ToneSums(ToneSums &&) noexcept = default;
ToneSums &ToneSums::operator=(ToneSums &&) noexcept = default;
ToneSums::~ToneSums() = default;

std::size_t ToneSums::add_signal(const std::vector<std::complex<double>> &amplitudes)
{
  if (amplitudes.size() != parts->frequencies.size())
    throw std::invalid_argument("ToneSums: a signal needs an amplitude for each frequency.");
  for (const std::complex<double> &amplitude : amplitudes)
    parts->amplitudes.insert(parts->amplitudes.end(), {amplitude.real(), amplitude.imag()});
  parts->block.reset();
  parts->values.push_back(0);
  return parts->values.size() - 1;
}

const std::vector<double> &ToneSums::at(double time)
{
  Eigen::Map<Eigen::VectorXd> values(parts->values.data(),
                                     static_cast<Eigen::Index>(parts->values.size()));
  if (2 * parts->frequencies.size() <= Parts::n_stencil)
  {
    values = parts->table().transpose().lazyProduct(parts->tones_at(time));
    return parts->values;
  }
  const double place = time / parts->interval;
  const double block = std::floor(std::floor(place) / Parts::n_intervals);
  if (parts->block != block)
    parts->take_block(block);
  const double x = place - std::floor(place) + 0.5 * Parts::n_stencil - 1;
  Eigen::VectorXd weights = Eigen::VectorXd::Ones(Parts::n_stencil);
  for (int i = 0; i < Parts::n_stencil; ++i)
    for (int j = 0; j < Parts::n_stencil; ++j)
      weights[i] *= i == j ? 1 : (x - j) / (i - j);
  values.noalias() =
      parts->samples.middleCols(std::lround(std::floor(place) - block * Parts::n_intervals),
                                Parts::n_stencil) *
      weights;
  return parts->values;
}
} // namespace anechoic
