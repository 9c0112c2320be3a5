#include <anechoic/sbp/viscous_end.h>

#include <Eigen/Core>
#include <unsupported/Eigen/FFT>

#include <stdexcept>

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;

Eigen::Matrix3cd flux_penalty(double v, double c, double eps, bool is_downstream,
                              EndCondition condition, Complex mu)
{
  Eigen::Matrix3cd k;
  switch (condition)
  {
    case EndCondition::pressure:
      k << 0, 0, 0, (is_downstream ? c : -c), 0, (is_downstream ? -eps : eps), 0, 0, 0;
      break;
    case EndCondition::dirichlet:
      if (is_downstream)
        k << 0, c, 0, 0, 0, 0, 0, -eps, 0;
      else
        k << -v, -c, 0, 0, -v, 0, 0, eps, 0;
      break;
    case EndCondition::exact:
    case EndCondition::low_order:
      if (is_downstream)
        k << 0, 0, 0, c * (1. - v / mu), v - mu, -eps, 0, 0, 0;
      else
        k << -v, -c * v / mu, 0, -c, -mu, eps, 0, 0, 0;
  }
  return k;
}

Eigen::Matrix3cd published_penalty(double v, double c, double eps, bool is_downstream,
                                   EndCondition condition, Complex mu)
{
  if (is_downstream)
    return Eigen::Vector3cd(c - v, v - c, -eps) *
           (condition == EndCondition::dirichlet
                ? Eigen::RowVector3cd(0, 1, 0)
                : Eigen::RowVector3cd(Eigen::RowVector3cd(-c, mu, eps * mu / (mu - v)) / (mu + c)));
  Eigen::Matrix3cd k;
  if (condition == EndCondition::dirichlet)
  {
    k << -v, -c, 0, -v, -c, 0, 0, eps, 0;
    return k;
  }
  k.row(0) = k.row(1) = Eigen::RowVector3cd(-(v * mu + c * c), -c * (mu + v), c * eps);
  k.row(2) = eps / (v - mu) * Eigen::RowVector3cd((v - c) * mu, v * c - mu * mu, eps * mu);
  return k / (mu + c);
}

/// A flow to the left is the mirror image of one to the right, in which u changes its sign.
double mirror_sign(const ViscousAcoustics &system)
{
  return system.mean_flow < 0 ? -1 : 1;
}

bool is_downstream(const ViscousAcoustics &system, bool is_right)
{
  return is_right == (system.mean_flow >= 0);
}

Eigen::Matrix3cd penalty(const ViscousAcoustics &system, bool is_right, const EndOptions &options,
                         Complex mu)
{
  const bool is_published =
      options.form == PenaltyForm::published && options.condition != EndCondition::pressure;
  const Eigen::Vector3cd mirror(1, mirror_sign(system), 1);
  return mirror.asDiagonal() *
         (is_published ? published_penalty : flux_penalty)(
             std::abs(system.mean_flow), system.sound_speed, system.kinematic_viscosity,
             is_downstream(system, is_right), options.condition, mu) *
         mirror.asDiagonal();
}

SmallMatrix<3> real_part(const Eigen::Matrix3cd &matrix)
{
  SmallMatrix<3> result;
  for (int i = 0; i < 3; ++i)
    for (int j = 0; j < 3; ++j)
      result[i][j] = matrix(i, j).real();
  return result;
}
} // namespace

ViscousEnd::ViscousEnd(const ViscousAcoustics &equations, LineEnd end, const EndOptions &options,
                       double duration, const SmallVector<3> &initial_trace)
    : system(equations), is_right(end == LineEnd::right), choices(options),
      run_time(duration), traces{0.5 * initial_trace}
{
  if (!(system.sound_speed > 0) || !(system.kinematic_viscosity >= 0) || !(duration > 0))
    throw std::invalid_argument(
        "A ViscousEnd needs a positive sound speed and duration, and a viscosity of 0 or more.");
  if (options.form == PenaltyForm::published && !(std::abs(system.mean_flow) < system.sound_speed))
    throw std::invalid_argument(
        "The published penalties are unstable unless the flow is subsonic. Use PenaltyForm::flux.");
  if (options.condition == EndCondition::pressure && system.mean_flow != 0 &&
      !is_downstream(system, is_right))
    throw std::invalid_argument("EndCondition::pressure is unstable where the flow enters. Use "
                                "another condition at this end.");
  if (options.condition == EndCondition::exact && system.kinematic_viscosity == 0)
    choices.condition = EndCondition::low_order;
  if (choices.condition == EndCondition::exact && options.form == PenaltyForm::published &&
      options.kernel == ConvolutionMethod::exponentials)
    throw std::invalid_argument(
        "The published penalties need ConvolutionMethod::convolution_quadrature.");
  instant = real_part(penalty(system, is_right, choices, viscous_symbol(system, 0)));
}

/// The weights are Taylor coefficients, taken by a Fourier transform on a circle.
/// @param aliasing the radius to the power of the number of points
void ViscousEnd::set_weights(std::size_t count, int n_points, double aliasing)
{
  const double radius = std::pow(aliasing, 1. / n_points);
  Eigen::MatrixXcd symbols(n_points, 9);
  for (int l = 0; l < n_points; ++l)
  {
    const Complex d = 1. - std::polar(radius, 2 * M_PI * l / n_points);
    const Eigen::Matrix3cd k =
        penalty(system, is_right, choices,
                viscous_symbol(system, (d + d * d / 2. + d * d * d / 3.) / step));
    symbols.row(l) = Eigen::Map<const Eigen::RowVectorXcd>(k.data(), 9);
  }
  Eigen::FFT<double> fft;
  std::vector<Complex> spectrum(n_points);
  for (int entry = 0; entry < 9; ++entry)
  {
    fft.fwd(spectrum.data(), symbols.col(entry).data(), n_points);
    for (std::size_t j = 0; j < count; ++j)
      weights[j][entry % 3][entry / 3] = spectrum[j].real() / n_points / std::pow(radius, j);
  }
}

void ViscousEnd::prepare_quadrature()
{
  const auto n_steps = static_cast<int>(std::ceil(run_time / step - 1e-6));
  weights.resize(n_steps + 2);
  int n_points = 4;
  while (n_points < 4 * static_cast<int>(weights.size()))
    n_points *= 2;
  set_weights(weights.size(), n_points, 1e-13);
  // The paper has a point for each of its 400 steps, at the radius 0.975, and the aliasing shows in
  // its last digit. Its radius would fail for more steps, and so would the weights beyond them.
  if (choices.form == PenaltyForm::published && n_steps > 1)
    set_weights(n_steps, n_steps, std::pow(0.975, 400));
  instant = weights[0];
}

void ViscousEnd::prepare_exponentials()
{
  if (poles.empty())
  {
    poles = viscous_kernel_poles(system, step, run_time, choices.tolerance);
    states.fill(std::vector<double>(poles.size()));
  }
  shares.clear();
  instant_mu = viscous_symbol(system, 0).real();
  for (const KernelPole &pole : poles)
    instant_mu += pole.weight * shares.emplace_back(1 / (1 + step * pole.rate / 2));
  instant = real_part(penalty(system, is_right, choices, instant_mu));
}

void ViscousEnd::begin_step(double time_step)
{
  if (!(time_step > 0))
    throw std::invalid_argument("A ViscousEnd needs a positive time step.");
  if (!weights.empty() &&
      (std::abs(time_step - step) > 1e-9 * step || traces.size() >= weights.size()))
    throw std::invalid_argument("Convolution quadrature needs equal steps, which must end within "
                                "the constructor's duration.");
  if (choices.condition != EndCondition::exact || !weights.empty() || time_step == step)
    return;
  step = time_step;
  first_step = first_step > 0 ? first_step : step;
  choices.kernel == ConvolutionMethod::exponentials ? prepare_exponentials() : prepare_quadrature();
}

double ViscousEnd::remembered(int convolution) const
{
  double sum = 0;
  for (std::size_t k = 0; k < poles.size(); ++k)
    sum += poles[k].weight * shares[k] * states[convolution][k];
  return sum;
}

SmallVector<3> ViscousEnd::memory() const
{
  if (choices.condition == EndCondition::exact && step == 0)
    throw std::logic_error("Call ViscousEnd::begin_step() before the first step.");
  if (!weights.empty() && traces.size() >= weights.size())
    throw std::invalid_argument("Convolution quadrature cannot step beyond the duration given to "
                                "the constructor. Give a longer duration.");
  SmallVector<3> sum;
  for (std::size_t j = 0; j < traces.size() && !weights.empty(); ++j)
    for (int row = 0; row < 3; ++row)
      sum[row] += dot(weights[traces.size() - j][row], traces[j]);
  if (poles.empty())
    return sum;
  sum[1] = remembered(0);
  sum[is_downstream(system, is_right) ? 1 : 0] -=
      system.sound_speed * std::abs(system.mean_flow) * remembered(1) / instant_mu;
  sum[1] *= mirror_sign(system);
  return sum;
}

void ViscousEnd::end_step(const SmallVector<3> &middle_trace)
{
  if (!weights.empty())
    traces.push_back(middle_trace);
  if (poles.empty())
    return;
  const double u = mirror_sign(system) * middle_trace[1];
  const std::array<double, 2> inputs{
      u, ((is_downstream(system, is_right) ? middle_trace[0] : u) + remembered(1)) / instant_mu};
  for (int convolution = 0; convolution < 2; ++convolution)
    for (std::size_t k = 0; k < poles.size(); ++k)
      states[convolution][k] +=
          2 * (1 - shares[k]) * (inputs[convolution] - states[convolution][k]);
}

std::vector<double> ViscousEnd::history() const
{
  std::vector values{first_step};
  for (const std::vector<double> &state : states)
    values.insert(values.end(), state.begin(), state.end());
  for (const SmallVector<3> &trace : traces)
    values.insert(values.end(), trace.entries.begin(), trace.entries.end());
  return values;
}

void ViscousEnd::set_history(const std::vector<double> &values)
{
  if (!values.empty() && values[0] > 0)
    begin_step(values[0]);
  const std::size_t first_trace = 1 + 2 * poles.size();
  if (values.size() < first_trace + 3 || (values.size() - first_trace) % 3 != 0 ||
      (weights.empty() && values.size() != first_trace + 3))
    throw std::invalid_argument(
        "The history was saved by a ViscousEnd with different options or a different duration.");
  auto next = values.begin() + 1;
  for (std::vector<double> &state : states)
    for (double &value : state)
      value = *next++;
  for (traces.clear(); next != values.end(); next += 3)
    traces.push_back({{next[0], next[1], next[2]}});
}
} // namespace anechoic
