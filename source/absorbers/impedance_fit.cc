#include <anechoic/absorbers/wall_impedance.h>

#include "pole_sums.h"

#include <Eigen/Dense>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
using WallPoles = std::vector<WallImpedance::Pole>;

Eigen::VectorXd least_squares_of(const Eigen::MatrixXd &matrix, const Eigen::VectorXd &target)
{
  return matrix.colPivHouseholderQr().solve(target);
}

/// The least squares with no negative unknown, by the method of Lawson and Hanson (1974).
Eigen::VectorXd least_squares_not_negative(const Eigen::MatrixXd &matrix,
                                           const Eigen::VectorXd &target)
{
  Eigen::VectorXd x = Eigen::VectorXd::Zero(matrix.cols());
  std::vector<Eigen::Index> free;
  for (Eigen::Index round = 0; round < 3 * matrix.cols(); ++round)
  {
    Eigen::VectorXd slope = matrix.transpose() * (target - matrix * x);
    for (const Eigen::Index column : free)
      slope[column] = 0;
    Eigen::Index steepest = 0;
    if (!(slope.maxCoeff(&steepest) > 1e-13))
      break;
    free.push_back(steepest);
    for (double share = 0; share < 1 && !free.empty();)
    {
      const Eigen::Map<const Eigen::Matrix<Eigen::Index, Eigen::Dynamic, 1>> chosen(
          free.data(), static_cast<Eigen::Index>(free.size()));
      const Eigen::VectorXd before = x(chosen);
      const Eigen::VectorXd wanted = least_squares_of(matrix(Eigen::all, chosen), target);
      share = 1;
      Eigen::Index blocking = -1;
      for (Eigen::Index i = 0; i < wanted.size(); ++i)
        if (wanted[i] < 0 && before[i] / (before[i] - wanted[i]) < share)
        {
          share = before[i] / (before[i] - wanted[i]);
          blocking = i;
        }
      x(chosen) = before + share * (wanted - before);
      if (blocking < 0)
        break;
      x[free[blocking]] = 0;
      free.erase(free.begin() + blocking);
    }
  }
  return x;
}

/// Finds the poles by the vector fitting of Gustavsen and Semlyen (1999), and then the residues by
/// least squares under the bound on the modulus. Frequencies are in units of the highest.
class PassiveFitter
{
public:
  PassiveFitter(const std::vector<double> &frequencies,
                const std::vector<std::complex<double>> &impedances)
      : unit(frequencies.back())
  {
    for (std::size_t i = 0; i < frequencies.size(); ++i)
    {
      omegas.push_back(frequencies[i] / unit);
      data.push_back((impedances[i] - 1.) / (impedances[i] + 1.));
    }
  }

  ImpedanceFit fit(int order) const
  {
    // With noise in the data, the poles need not settle where they fit best.
    WallPoles poles;
    WallPoles trial = first_poles(order);
    double least = std::numeric_limits<double>::infinity();
    for (int round = 0; round < 15 && order > 0; ++round)
    {
      const auto [matrix, target] =
          equations(order + 1, [&](Eigen::Index i) { return basis(trial, order, omegas[i]); });
      if (const double misfit = (matrix * least_squares_of(matrix, target) - target).norm();
          misfit < least)
      {
        least = misfit;
        poles = trial;
      }
      trial = relocated(trial, order);
    }
    const double constant = fit_residues(poles, order);

    const double excess = std::max(PoleSum{constant, poles}.largest_modulus() * (1 + 1e-10), 1.);
    for (auto &[position, residue] : poles)
    {
      position *= 2 * M_PI * unit;
      residue *= 2 * M_PI * unit / excess;
    }
    ImpedanceFit result{WallImpedance(constant / excess, poles)};
    for (std::size_t i = 0; i < data.size(); ++i)
    {
      const double error = std::abs(result.wall.reflection(omegas[i] * unit) - data[i]);
      result.rms_error = std::hypot(result.rms_error, error / std::sqrt(data.size()));
      result.worst_frequency = error > result.error ? omegas[i] * unit : result.worst_frequency;
      result.error = std::max(result.error, error);
    }
    return result;
  }

private:
  /// Faster poles would shorten an explicit time step.
  static constexpr double fastest_pole = 2.5;

  WallPoles first_poles(int order) const
  {
    WallPoles poles;
    for (int pair = 0; pair < order / 2; ++pair)
      poles.push_back(
          {omegas[(2 * pair + 1) * omegas.size() / order] * std::complex<double>(-0.3, 1), 0});
    // One pair stands for the resonances above the band.
    if (order >= 4)
      poles.back().position = {-0.3, 1.4};
    if (order % 2 == 1)
      poles.push_back({-omegas[omegas.size() / 4], 0});
    return poles;
  }

  /// The functions that have real coefficients, each of a size near 1. The constant is the last.
  static Eigen::RowVectorXcd basis(const WallPoles &poles, int order, double omega)
  {
    Eigen::RowVectorXcd row = Eigen::RowVectorXcd::Ones(order + 1);
    const std::complex<double> s(0, omega);
    int k = 0;
    for (const WallImpedance::Pole &pole : poles)
    {
      const std::complex<double> own = -pole.position.real() / (s - pole.position);
      const std::complex<double> twin = -pole.position.real() / (s - std::conj(pole.position));
      row[k++] = pole.is_real() ? own : own + twin;
      if (!pole.is_real())
        row[k++] = std::complex<double>(0, 1) * (own - twin);
    }
    return row;
  }

  /// The real and imaginary parts of row(i) x = data[i], above rows that keep x bounded.
  template <typename Row>
  std::pair<Eigen::MatrixXd, Eigen::VectorXd> equations(int size, const Row &row) const
  {
    const auto n = static_cast<Eigen::Index>(data.size());
    std::pair<Eigen::MatrixXd, Eigen::VectorXd> system{Eigen::MatrixXd::Zero(2 * n + size, size),
                                                       Eigen::VectorXd::Zero(2 * n + size)};
    for (Eigen::Index i = 0; i < n; ++i)
    {
      const Eigen::RowVectorXcd values = row(i);
      system.first.row(i) = values.real();
      system.first.row(n + i) = values.imag();
      system.second[i] = data[i].real();
      system.second[n + i] = data[i].imag();
    }
    system.first.bottomRows(size).diagonal().setConstant(1e-5);
    return system;
  }

  WallPoles relocated(const WallPoles &poles, int order) const
  {
    // The weight function has the mean 1. Holding its constant instead would stall on noisy data,
    // as Gustavsen (2006) shows.
    Eigen::RowVectorXd means = Eigen::RowVectorXd::Zero(order);
    for (const double omega : omegas)
      means += basis(poles, order, omega).head(order).real() / static_cast<double>(omegas.size());
    const auto [matrix, target] = equations(2 * order + 1,
                                            [&](Eigen::Index i)
                                            {
                                              const auto own = basis(poles, order, omegas[i]);
                                              Eigen::RowVectorXcd row(2 * order + 1);
                                              row << own, -data[i] * (own.head(order) - means);
                                              return row;
                                            });
    Eigen::VectorXd weights = least_squares_of(matrix, target).tail(order);
    weights /= 1 - means.dot(weights);

    // The new poles are the zeros of the weight function.
    Eigen::MatrixXd dynamics = Eigen::MatrixXd::Zero(order, order);
    int k = 0;
    for (const WallImpedance::Pole &pole : poles)
    {
      const std::complex<double> p = pole.position;
      if (pole.is_real())
        dynamics(k, k) = p.real();
      else
        dynamics.block<2, 2>(k, k) << p.real(), p.imag(), -p.imag(), p.real();
      dynamics.row(k) += (pole.is_real() ? 1 : 2) * p.real() * weights.transpose();
      k += pole.is_real() ? 1 : 2;
    }
    const Eigen::VectorXcd zeros = dynamics.eigenvalues();
    WallPoles moved;
    for (const std::complex<double> &zero : zeros)
      if (zero.imag() >= 0)
        moved.push_back({tamed(zero), 0});
    return zeros.allFinite() ? moved : poles;
  }

  /// A stable pole that is not too fast, and whose peak cannot hide between the data.
  std::complex<double> tamed(std::complex<double> pole) const
  {
    pole.real(-std::abs(pole.real()));
    pole /= std::max(std::abs(pole) / fastest_pole, 1.);
    const auto above = std::upper_bound(omegas.begin(), omegas.end(), pole.imag());
    const double gap = above == omegas.end() ? pole.imag() - above[-2]
                                             : *above - (above == omegas.begin() ? 0 : above[-1]);
    return {std::min(pole.real(), -(pole.imag() == 0 ? 0.02 : 0.25) * gap), pole.imag()};
  }

  /// Each peak above 1 adds the tangent of the unit circle there as a constraint. Returns the
  /// constant.
  double fit_residues(WallPoles &poles, int order) const
  {
    const int size = order + 1;
    const auto [matrix, target] =
        equations(size, [&](Eigen::Index i) { return basis(poles, order, omegas[i]); });
    const auto factors = matrix.colPivHouseholderQr();
    const Eigen::VectorXd unbounded = factors.solve(target);
    // In the variables y of x = unbounded + whitening y, the misfit grows as |y|^2.
    const Eigen::MatrixXd whitening =
        factors.colsPermutation() *
        factors.matrixR().topRows(size).triangularView<Eigen::Upper>().solve(
            Eigen::MatrixXd::Identity(size, size));

    Eigen::VectorXd x = unbounded;
    Eigen::MatrixXd cuts(size + 1, 0);
    for (int round = 0;; ++round)
    {
      int k = 0;
      for (WallImpedance::Pole &pole : poles)
      {
        pole.residue =
            -pole.position.real() * std::complex<double>(x[k], pole.is_real() ? 0 : x[k + 1]);
        k += pole.is_real() ? 1 : 2;
      }
      const PoleSum sum{x[order], poles};
      const Eigen::Index n_cuts = cuts.cols();
      for (const double omega : sum.peaks())
        if (const std::complex<double> value = sum(omega); std::abs(value) > 1 + 1e-5)
        {
          const Eigen::RowVectorXd tangent =
              (std::conj(value) / std::abs(value) * basis(poles, order, omega)).real();
          cuts.conservativeResize(Eigen::NoChange, cuts.cols() + 1);
          cuts.rightCols<1>() << -(tangent * whitening).transpose(), tangent.dot(unbounded) - 1;
          cuts.rightCols<1>().normalize();
        }
      if (cuts.cols() == n_cuts || round == 60)
        return x[order];
      const Eigen::VectorXd last = Eigen::VectorXd::Unit(size + 1, size);
      const Eigen::VectorXd miss = cuts * least_squares_not_negative(cuts, last) - last;
      if (!(miss[size] < 0))
        return x[order];
      x = unbounded - whitening * miss.head(size) / miss[size];
    }
  }

  double unit;
  std::vector<double> omegas;
  std::vector<std::complex<double>> data;
};
} // namespace

ImpedanceFit fit_impedance(const std::vector<double> &frequencies,
                           const std::vector<std::complex<double>> &impedances, double tolerance)
{
  if (frequencies.size() < 2 || impedances.size() != frequencies.size() || !(frequencies[0] > 0) ||
      std::adjacent_find(frequencies.begin(), frequencies.end(),
                         [](double a, double b) { return !(a < b); }) != frequencies.end())
    throw std::invalid_argument(
        "fit_impedance needs two or more positive, rising frequencies, each with an impedance.");
  for (const std::complex<double> &impedance : impedances)
    if (!(impedance.real() > -1 || std::abs(impedance + 1.) > 1) ||
        !std::isfinite(std::abs(impedance)))
      throw std::invalid_argument("fit_impedance needs finite impedances of a passive wall.");

  constexpr int highest_order = 60;
  const PassiveFitter fitter(frequencies, impedances);
  std::vector<ImpedanceFit> fits;
  double least = std::numeric_limits<double>::infinity();
  int last_gain = 0;
  for (int order = 0; order <= std::min(highest_order, static_cast<int>(frequencies.size())) &&
                      (order <= last_gain + 10 || least > 0.03);
       order += order < 10 ? 1 : 2)
  {
    const ImpedanceFit &fit = fits.emplace_back(fitter.fit(order));
    if (fit.error <= tolerance)
      return fit;
    last_gain = fit.rms_error < 0.85 * least ? order : last_gain;
    least = std::min(least, fit.rms_error);
  }
  return *std::find_if(fits.begin(), fits.end(),
                       [&](const ImpedanceFit &fit) { return fit.rms_error <= 1.15 * least; });
}

ImpedanceFit fit_impedance(const PorousLayer &layer, double lowest_frequency,
                           double highest_frequency, double tolerance)
{
  if (!(lowest_frequency > 0 && highest_frequency > lowest_frequency))
    throw std::invalid_argument("fit_impedance needs a band of positive frequencies.");
  // The resonances of a layer are evenly spaced.
  std::vector<double> frequencies{lowest_frequency};
  const double ratio = std::min(std::pow(highest_frequency / lowest_frequency, 0.02), 1.1);
  while (frequencies.back() < highest_frequency)
    frequencies.push_back(
        std::min(ratio * frequencies.back(), frequencies.back() + highest_frequency / 120));
  std::vector<std::complex<double>> impedances(frequencies.size());
  std::transform(frequencies.begin(), frequencies.end(), impedances.begin(),
                 [&](double frequency) { return layer.impedance(frequency); });
  return fit_impedance(frequencies, impedances, tolerance);
}
} // namespace anechoic
