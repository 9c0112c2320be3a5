#include <anechoic/absorbers/wave_layer.h>

#include <anechoic/equations/water_waves.h>

#include <Eigen/Eigenvalues>
#include <Eigen/LU>

#include <algorithm>
#include <stdexcept>

// With lengths in depths and a = s / (s + K), the head obeys div(a grad psi) = s K h psi / g, and
// a dpsi/dz = -s^2 h psi / g at the surface. Legendre polynomials span the depth, and central
// differences the layer. The undamped water before it has the exact modes of those differences.
// With psi scaled by exp(integral of K / 2 c), the incoming-only form becomes the same layer at
// half the rate, in which only the velocity along the normal is damped.

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;

/// The integrals of the products of slopes, for orthonormal polynomials on [0, 1].
Eigen::MatrixXd vertical_stiffness(const Eigen::VectorXd &at_surface)
{
  Eigen::MatrixXd matrix = at_surface * at_surface.transpose();
  for (int i = 0; i < matrix.rows(); ++i)
    for (int j = 0; j < matrix.cols(); ++j)
      matrix(i, j) *= (i + j) % 2 == 0 ? 2 * std::min(i, j) * (std::min(i, j) + 1) : 0;
  return matrix;
}

/// By how much a mode with psi'' = @p eigenvalue psi changes in each step away from the layer.
Complex step_factor(double eigenvalue, double dx)
{
  const double mean = 1 + eigenvalue * dx * dx / 2;
  return mean < 1 ? Complex(mean, std::sqrt(1 - mean * mean))
                  : 1 / (mean + std::sqrt(mean * mean - 1));
}
} // namespace

LinearWaterWave WaterWaveLayer::design_wave() const
{
  if (const auto wave = LinearWaterWave::on_current(period, depth, options.current, gravity))
    return *wave;
  throw std::invalid_argument("The current blocks the wave that this layer is designed for. Design "
                              "it for a longer period.");
}

double reflection(const WaterWaveLayer &layer, double frequency, double angle)
{
  if (!(std::abs(angle) < M_PI / 2))
    throw std::invalid_argument("A wave must run towards the layer, at less than a right angle.");
  const double h = layer.depth;
  const bool is_one_way = layer.options.damps_incoming_only;
  const Damping damping(layer.width, layer.options.strength / (is_one_way ? 2 : 1),
                        layer.design_wave().phase_speed(), layer.options.profile);
  const std::optional<LinearWaterWave> arriving = LinearWaterWave::on_current(
      1 / frequency, h, layer.options.current * std::cos(angle), layer.gravity);
  if (!arriving)
    return 0;
  const LinearWaterWave &wave = *arriving;
  const double kh = wave.wave_number() * h;
  const Complex s(0, -wave.angular_frequency());

  const int n = static_cast<int>(std::min(7 + 3 * std::sqrt(kh), 60.));
  const Eigen::VectorXd at_surface = Eigen::VectorXd::LinSpaced(n, 1, 2 * n - 1).cwiseSqrt();
  const Eigen::MatrixXd spread =
      vertical_stiffness(at_surface) +
      std::pow(kh * std::sin(angle), 2) * Eigen::MatrixXd::Identity(n, n);
  const Eigen::MatrixXd surface =
      -std::norm(s) * h / layer.gravity * at_surface * at_surface.transpose();
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> modes(spread + surface);

  const int n_steps =
      static_cast<int>(std::clamp(150 * layer.width / wave.wavelength(), 200., 4000.));
  const double dx = layer.width / h / n_steps;
  const auto rate = [&](double step) { return damping.rate(step * dx * h); };
  const Eigen::MatrixXcd identity = Eigen::MatrixXcd::Identity(n, n);
  Eigen::MatrixXcd admittance = Eigen::MatrixXcd::Zero(n, n);
  for (int step = n_steps - 1; step >= 0; --step)
  {
    const double k = rate(step + 0.5);
    const Complex link = s / (s + rate(step)) / dx;
    const Complex sink = layer.options.damps_mass ? s * k * h / layer.gravity : 0;
    const Eigen::MatrixXcd load =
        admittance + dx * ((is_one_way ? 1 : s / (s + k)) * spread + surface + sink * identity);
    admittance = link * (link * identity + load).partialPivLu().solve(load);
  }

  Eigen::MatrixXcd entrance =
      dx * modes.eigenvectors().transpose() * admittance * modes.eigenvectors();
  for (int mode = 0; mode < n; ++mode)
    entrance(mode, mode) += 1. / step_factor(modes.eigenvalues()[mode], dx) - 1.;
  const Complex travelling = step_factor(modes.eigenvalues()[0], dx);
  return std::abs((1. / travelling - travelling) * entrance.partialPivLu().inverse()(0, 0) - 1.);
}
} // namespace anechoic
