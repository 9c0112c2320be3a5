#include <anechoic/equations/irregular_waves.h>

#include <algorithm>
#include <limits>
#include <mutex>
#include <stdexcept>

// A wave of number k depends on the place through exp(k (i x + z)) and its image in the bed. That
// is smooth in k over the range, so each wave is spread over six nodes of a uniform grid in k. The
// sum over the nodes is then a polynomial in exp(spacing (i x + z)).

namespace anechoic
{
class IrregularWave::Series
{
public:
  using Complex = std::complex<double>;

  /// The amplitudes of one node.
  struct Term
  {
    Complex elevation;
    Complex head;
    Complex velocity;
  };
  using Terms = std::vector<Term>;

  Series(const WaveTrain &train, const IrregularWaveOptions &chosen)
      : options(chosen), middle((chosen.range[0] + chosen.range[1]) / 2),
        highest(1.2 * train.significant_height()), repeat_time(train.repeat_time),
        harmonics((chosen.has_bound_waves ? 2 : 1) * train.amplitudes.size())
  {
    const double length = options.range[1] - options.range[0];
    if (!(options.depth > 0 && length > 0 && repeat_time > 0))
      throw std::invalid_argument(
          "An IrregularWave needs a positive depth and repeat time, and a range of x.");
    spacing = 0.6 / std::hypot(length / 2, 2 * std::min(options.depth, length));

    std::vector<Free> waves;
    for (std::size_t j = 0; j < train.amplitudes.size(); ++j)
    {
      // The mean level moves as a very long wave does.
      const double period = j > 0 ? 1 / train.frequency(j) : 1e6 * repeat_time;
      const auto wave =
          LinearWaterWave::on_current(period, options.depth, options.current, options.gravity);
      if (!wave || train.amplitudes[j] == 0.)
        continue;
      const Free &added = waves.emplace_back(
          Free{static_cast<int>(j), wave->wave_number(), wave->angular_frequency(),
               train.amplitudes[j] * std::polar(1., wave->wave_number() * middle)});
      add(added, 1, options.gravity / added.sigma);
    }
    for (std::size_t i = 0; i < waves.size() && options.has_bound_waves; ++i)
    {
      const Free &first = waves[i];
      return_current -= options.gravity * std::norm(first.amplitude) * first.k /
                        (2 * first.sigma * options.depth);
      add_bound(first, {first.harmonic, first.k, first.sigma, first.amplitude / 2.});
      for (std::size_t j = 0; j < i; ++j)
      {
        const Free &other = waves[j];
        add_bound(first, other);
        add_bound(first, {-other.harmonic, -other.k, -other.sigma, std::conj(other.amplitude)});
      }
    }
  }

  std::shared_ptr<const Terms> terms_at(double time) const
  {
    const std::lock_guard lock(guard);
    if (time == latest_time)
      return latest_terms;
    Terms sums(n_nodes);
    for (std::size_t j = 0; j < harmonics.size(); ++j)
    {
      const Complex turn = std::polar(1., -2 * M_PI * static_cast<double>(j) * time / repeat_time);
      std::size_t node = harmonics[j].first_node;
      for (const Term &term : harmonics[j].terms)
        accumulate(sums[node++], turn, term);
    }
    latest_time = time;
    return latest_terms = std::make_shared<const Terms>(std::move(sums));
  }

  /// Below the still level.
  LinearWaterWave::Motion motion(const Terms &terms, double x, double z) const
  {
    const Complex turn = std::polar(1., spacing * (x - middle));
    const double up = std::exp(spacing * z);
    const double down = std::exp(-spacing * (z + 2 * options.depth));
    const auto real_part = [](const Complex &a, const Complex &b)
    { return a.real() * b.real() - a.imag() * b.imag(); };
    Complex angle = 1;
    double rising = 1;
    double falling = 1;
    LinearWaterWave::Motion sum{0, return_current, 0};
    for (const Term &term : terms)
    {
      const Complex across(angle.imag(), -angle.real());
      sum.head += (rising + falling) * real_part(term.head, angle);
      sum.forward_velocity += (rising + falling) * real_part(term.velocity, angle);
      sum.upward_velocity += (rising - falling) * real_part(term.velocity, across);
      angle = {real_part(turn, angle), real_part(turn, across)};
      rising *= up;
      falling *= down;
    }
    return sum;
  }

  const IrregularWaveOptions options;
  const double middle;
  const double highest;
  double spacing = 0;

private:
  /// A wave, with its intrinsic frequency and its amplitude in the middle of the range.
  struct Free
  {
    int harmonic;
    double k;
    double sigma;
    Complex amplitude;
  };

  /// All waves of one frequency.
  struct Harmonic
  {
    std::size_t first_node = 0;
    Terms terms;
  };

  template <typename Factor>
  static void accumulate(Term &sum, const Factor &factor, const Term &term)
  {
    sum.elevation += factor * term.elevation;
    sum.head += factor * term.head;
    sum.velocity += factor * term.velocity;
  }

  /// The last two arguments are factors on the wave's amplitude.
  void add(const Free &wave, double elevation, double potential)
  {
    constexpr std::size_t stencil = 6;
    const Complex scaled = potential * wave.amplitude / (1 + std::exp(-2 * wave.k * options.depth));
    const Term term{elevation * wave.amplitude, wave.sigma / options.gravity * scaled,
                    wave.k * scaled};
    const auto first = static_cast<std::size_t>(std::max(wave.k / spacing - 2, 0.));
    Harmonic &line = harmonics[wave.harmonic];
    if (line.terms.empty())
      line.first_node = first;
    if (first < line.first_node)
    {
      line.terms.insert(line.terms.begin(), line.first_node - first, Term());
      line.first_node = first;
    }
    line.terms.resize(std::max(line.terms.size(), first + stencil - line.first_node));
    n_nodes = std::max(n_nodes, first + stencil);

    const double place = wave.k / spacing - static_cast<double>(first);
    for (std::size_t i = 0; i < stencil; ++i)
    {
      double weight = 1;
      for (std::size_t j = 0; j < stencil; ++j)
        if (const auto other = static_cast<double>(j); j != i)
          weight *= (place - other) / (static_cast<double>(i) - other);
      accumulate(line.terms[first + i - line.first_node], weight, term);
    }
  }

  /// The wave that two others force through the surface conditions of second order.
  void add_bound(const Free &a, const Free &b)
  {
    const double g = options.gravity;
    const Free sum{a.harmonic + b.harmonic, a.k + b.k, a.sigma + b.sigma,
                   a.amplitude * b.amplitude};
    const double product = g * g * a.k * b.k / (a.sigma * b.sigma) - a.sigma * b.sigma;
    const double forcing = sum.sigma * product +
                           g * g * (a.k * a.k / a.sigma + b.k * b.k / b.sigma) / 2 -
                           (std::pow(a.sigma, 3) + std::pow(b.sigma, 3)) / 2;
    const double potential =
        forcing / (sum.sigma * sum.sigma - g * sum.k * std::tanh(sum.k * options.depth));
    add(sum, (sum.sigma * potential + (a.sigma * a.sigma + b.sigma * b.sigma - product) / 2) / g,
        potential);
  }

  double repeat_time;
  std::vector<Harmonic> harmonics;
  std::size_t n_nodes = 0;
  double return_current = 0;

  mutable std::mutex guard;
  mutable double latest_time = std::numeric_limits<double>::quiet_NaN();
  mutable std::shared_ptr<const Terms> latest_terms;
};

IrregularWave::IrregularWave(const WaveTrain &waves, const IrregularWaveOptions &options)
{
  if (options.has_bound_waves && !waves.amplitudes.empty() && waves.amplitudes[0] != 0.)
    throw std::invalid_argument("Bound waves need a WaveTrain whose mean level is 0.");
  series = std::make_shared<const Series>(waves, options);
}

double IrregularWave::elevation(double x, double time) const
{
  const auto terms = series->terms_at(time);
  const std::complex<double> turn = std::polar(1., series->spacing * (x - series->middle));
  std::complex<double> sum = 0;
  for (auto term = terms->rbegin(); term != terms->rend(); ++term)
    sum = sum * turn + term->elevation;
  return sum.real();
}

LinearWaterWave::Motion IrregularWave::motion(double x, double z, double time) const
{
  const auto terms = series->terms_at(time);
  const double distance = std::min(std::abs(z), series->options.depth);
  LinearWaterWave::Motion motion =
      series->motion(*terms, x, z > 0 ? -std::min(distance, series->highest) : -distance);
  if (z > 0)
  {
    const LinearWaterWave::Motion level = series->motion(*terms, x, 0);
    motion = {2 * level.head - motion.head, 2 * level.forward_velocity - motion.forward_velocity,
              2 * level.upward_velocity - motion.upward_velocity};
  }
  if (series->options.has_bound_waves)
    motion.head -= (std::pow(motion.forward_velocity, 2) + std::pow(motion.upward_velocity, 2)) /
                   (2 * series->options.gravity);
  return motion;
}
} // namespace anechoic
