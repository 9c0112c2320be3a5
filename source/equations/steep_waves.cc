#include <anechoic/equations/steep_waves.h>

#include <Eigen/LU>

#include <algorithm>
#include <cmath>
#include <complex>
#include <stdexcept>

namespace anechoic
{
namespace
{
/// A solitary wave is solved as a regular one whose troughs lie this many decay lengths from its
/// crest, where 3e-6 of the height is left.
constexpr double solitary_reach = 7;

/// The kappa of the profile sech^2(kappa x), in depths.
double solitary_decay(double height)
{
  return std::sqrt(0.75 * height / (1 + height));
}

/// The sums over the series at one point.
struct SeriesSums
{
  double stream = 0; ///< Times the wave number.
  double forward = 0;
  double upward = 0;
};

/// @param terms The velocity amplitudes at the height @p level.
SeriesSums sum_series(const double *terms, std::size_t n_terms, double k, double depth,
                      double level, double phase, double z)
{
  const std::complex<double> turn = std::polar(1., phase);
  const double up = std::exp(k * (z - level));
  const double down = std::exp(-k * (z + level + 2 * depth));
  std::complex<double> angle = 1;
  double rising = 1;
  double falling = 1;
  SeriesSums sums;
  for (std::size_t j = 0; j < n_terms; ++j)
  {
    angle *= turn;
    rising *= up;
    falling *= down;
    sums.stream += terms[j] * (rising - falling) * angle.real() / static_cast<double>(j + 1);
    sums.forward += terms[j] * (rising + falling) * angle.real();
    sums.upward += terms[j] * (rising - falling) * angle.imag();
  }
  return sums;
}

/// The conditions on half a wave in the frame of its crest, in units in which g = 1. The unknowns
/// are four numbers, the terms of the series, and the elevations from crest to trough.
struct SurfaceConditions
{
  enum Unknown
  {
    number,
    mean_speed,
    drift, ///< The volume flux beyond that of the mean speed over the still depth.
    bernoulli,
    first_term
  };

  int point(int m) const { return first_term + n + m; }

  Eigen::VectorXd defects(const Eigen::VectorXd &x, double height) const
  {
    Eigen::VectorXd defect(x.size());
    double mean = 0;
    for (int m = 0; m <= n; ++m)
    {
      const double eta = x[point(m)];
      const SeriesSums sums =
          sum_series(x.data() + first_term, n, x[number], depth, level, M_PI * m / n, eta);
      const double u = sums.forward - x[mean_speed];
      defect[3 + m] = sums.stream / x[number] - x[mean_speed] * eta + x[drift];
      defect[4 + n + m] = (u * u + sums.upward * sums.upward) / 2 + eta - x[bernoulli];
      mean += (m % n == 0 ? 0.5 : 1) * eta / n;
    }
    defect[0] = x[point(0)] - x[point(n)] - height;
    defect[1] = frequency > 0 ? mean : x[point(n)];
    defect[2] = frequency > 0 ? x[number] * (current + x[mean_speed] + x[drift] / depth) - frequency
                              : x[number] - M_PI * solitary_decay(height) / solitary_reach;
    return defect;
  }

  /// Of a low wave: Airy's, or Boussinesq's solitary wave.
  Eigen::VectorXd guess(double height, double linear_number) const
  {
    Eigen::VectorXd x = Eigen::VectorXd::Zero(point(n) + 1);
    const double k = frequency > 0 ? linear_number : M_PI * solitary_decay(height) / solitary_reach;
    const double speed = std::sqrt(frequency > 0 ? std::tanh(k * depth) / k : 1 + height);
    x[number] = k;
    x[mean_speed] = speed;
    x[bernoulli] = speed * speed / 2;
    for (int m = 0; m <= n; ++m)
    {
      const double eta = frequency > 0 ? height / 2 * std::cos(M_PI * m / n)
                                       : height / std::pow(std::cosh(solitary_reach * m / n), 2);
      x[point(m)] = eta;
      for (int j = 1; j <= n; ++j)
        x[first_term + j - 1] += (m % n == 0 ? 1. : 2.) / n * eta * std::cos(M_PI * j * m / n) *
                                 speed * j * k * std::exp(j * k * level) /
                                 -std::expm1(-2 * j * k * depth);
    }
    return x;
  }

  /// Newton's method. It fails too if it finds a wave with a second crest, as long waves can have.
  bool solve(Eigen::VectorXd &x, double height) const
  {
    constexpr double change = 1e-7;
    Eigen::MatrixXd jacobian(x.size(), x.size());
    for (int iteration = 0; iteration < 12; ++iteration)
    {
      const Eigen::VectorXd defect = defects(x, height);
      if (defect.norm() < 1e-10 * height + 1e-14)
      {
        const auto surface = x.tail(n + 1);
        return (surface.tail(n) - surface.head(n)).maxCoeff() < 1e-3 * height;
      }
      for (Eigen::Index i = 0; i < x.size(); ++i)
        jacobian.col(i) =
            (defects(x + change * Eigen::VectorXd::Unit(x.size(), i), height) - defect) / change;
      x -= jacobian.partialPivLu().solve(defect);
    }
    return false;
  }

  /// Raises the height in steps, and shortens those that fail.
  Eigen::VectorXd solve_by_steps(double height, double linear_number) const
  {
    Eigen::VectorXd known;
    Eigen::VectorXd slope;
    double reached = 0;
    for (double step = height / 4; reached < height;)
    {
      const double next = reached + step > 0.999 * height ? height : reached + step;
      Eigen::VectorXd x =
          reached > 0 ? known + (next - reached) * slope : guess(next, linear_number);
      if (solve(x, next))
      {
        slope = reached > 0 ? Eigen::VectorXd((x - known) / (next - reached)) : 0 * x;
        known = x;
        reached = next;
        step *= 1.3;
      }
      else if ((step /= 3) < (reached > 0 ? 2e-3 * reached : 1e-6 * height))
        throw std::invalid_argument("This wave is too near breaking for a steady solution to be "
                                    "found. Lower its height.");
    }
    return known;
  }

  int n;
  double depth;
  double frequency; ///< 0 for a solitary wave.
  double current;
  double level;
};

double require_period(double period)
{
  if (!(period > 0))
    throw std::invalid_argument("A StreamFunctionWave needs a positive period.");
  return period;
}
} // namespace

SteadyWave::SteadyWave(double height, double period, double depth, double current, double gravity)
    : h(depth), g(gravity), flow(current), is_solitary(period == 0)
{
  if (!(height > 0 && depth > 0 && gravity > 0) ||
      !std::isfinite(height * depth * gravity + current))
    throw std::invalid_argument("A steady wave needs a positive height, depth and gravity.");
  const std::optional<LinearWaterWave> linear =
      is_solitary ? std::nullopt : LinearWaterWave::on_current(period, depth, current, gravity);
  if (is_solitary ? current <= -std::sqrt(gravity * depth) : !linear)
    throw std::invalid_argument("The current blocks this wave. Lengthen it, or slow the current.");

  const double length = is_solitary ? depth : std::min(depth, 1 / linear->wave_number());
  const double velocity = std::sqrt(gravity * length);
  // A long wave is a row of solitary crests, and needs more terms the further apart they are.
  const double crests_apart =
      is_solitary ? 2 * solitary_reach : solitary_decay(height / depth) * linear->wavelength() / h;
  const int n = static_cast<int>(std::clamp(3 * crests_apart, 20., 96.));
  series_level = 0.7 * height;
  const SurfaceConditions conditions{n, depth / length,
                                     is_solitary ? 0 : 2 * M_PI / period * length / velocity,
                                     current / velocity, series_level / length};
  const Eigen::VectorXd x =
      conditions.solve_by_steps(height / length, is_solitary ? 0 : linear->wave_number() * length);

  wave_number = x[SurfaceConditions::number] / length;
  return_current = velocity * x[SurfaceConditions::drift] / conditions.depth;
  relative_speed = velocity * x[SurfaceConditions::mean_speed] + return_current;
  bernoulli = velocity * velocity * x[SurfaceConditions::bernoulli];
  highest = length * x[conditions.point(0)] + 0.1 * height;
  elevations.resize(n + 1);
  for (int j = 0; j <= n; ++j)
  {
    if (j > 0)
      velocities.push_back(velocity * x[SurfaceConditions::first_term + j - 1]);
    for (int m = 0; m <= n; ++m)
      elevations[j] += (j % n == 0 ? 1. : 2.) * (m % n == 0 ? 0.5 : 1) / n * length *
                       x[conditions.point(m)] * std::cos(M_PI * j * m / n);
  }
}

double SteadyWave::phase(double x, double time) const
{
  const double angle = wave_number * (x - speed() * time);
  return is_solitary ? std::clamp(angle, -M_PI, M_PI) : angle;
}

double SteadyWave::elevation(double x, double time) const
{
  double sum = 0;
  for (std::size_t j = 0; j < elevations.size(); ++j)
    sum += elevations[j] * std::cos(static_cast<double>(j) * phase(x, time));
  return sum;
}

LinearWaterWave::Motion SteadyWave::motion(double x, double z, double time) const
{
  const SeriesSums sums = sum_series(velocities.data(), velocities.size(), wave_number, h,
                                     series_level, phase(x, time), std::clamp(z, -h, highest));
  const double forward = return_current + sums.forward;
  const double past_crest = forward - relative_speed;
  return {(bernoulli - (past_crest * past_crest + sums.upward * sums.upward) / 2) / g, forward,
          sums.upward};
}

StreamFunctionWave::StreamFunctionWave(double height, double period, double depth, double current,
                                       double gravity)
    : SteadyWave(height, require_period(period), depth, current, gravity)
{
}

double StreamFunctionWave::wavelength() const
{
  return 2 * M_PI / wave_number;
}

SolitaryWave::SolitaryWave(double height, double depth, double current, double gravity)
    : SteadyWave(height, 0, depth, current, gravity)
{
}

double SolitaryWave::length() const
{
  return 2 * std::atanh(0.99) * M_PI / (solitary_reach * wave_number);
}
} // namespace anechoic
