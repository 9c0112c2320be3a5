#include <anechoic/sbp/exact_boundary.h>

#include "line_modes.h"

namespace anechoic
{
namespace
{
using Complex = std::complex<double>;

/// The trapezoid rule on a half circle of poles, and the factor that keeps |Z| below 1.
struct ContourRule
{
  double spacing;
  int reach;
  double safety;
};

ContourRule rule_for(double tolerance)
{
  return tolerance >= 2e-3   ? ContourRule{0.5, 10, 1 - 2e-3}
         : tolerance >= 3e-5 ? ContourRule{0.35, 20, 1 - 4e-5}
                             : ContourRule{0.25, 40, 1 - 2e-7};
}

/// One pole of all modes. Real and imaginary parts lie apart, so that the loop is vectorised.
void add_pole(Eigen::Index n, Complex pole, Complex weight, const double *__restrict sizes,
              const double *__restrict drifts, const double *__restrict input,
              const double *__restrict state, double *__restrict rates, double *__restrict output)
{
  for (Eigen::Index m = 0; m < n; ++m)
  {
    const double re = state[m];
    const double im = state[n + m];
    const double decay = sizes[m] * pole.real();
    const double turn = sizes[m] * pole.imag() - drifts[m];
    rates[m] += decay * re - turn * im + input[m];
    rates[n + m] += decay * im + turn * re + input[n + m];
    output[m] += weight.real() * re - weight.imag() * im;
    output[n + m] += weight.real() * im + weight.imag() * re;
  }
}
} // namespace

Complex exact_boundary_symbol(Complex shifted_s, double a)
{
  return a == 0 ? 0 : a / (shifted_s + std::sqrt(shifted_s * shifted_s + a * a));
}

struct ExactBoundary::Parts
{
  Parts(const SbpOperator &element, int n_elements) : modes(element, n_elements) {}

  std::size_t filter_size() const { return 2 * poles.size() * sizes.size(); }

  /// Z of the input, with the memory of one of the two filters.
  Eigen::VectorXcd filter(int which, const Eigen::VectorXcd &amplitudes, const double *memory,
                          double *rates) const
  {
    const Eigen::Index n = sizes.size();
    Eigen::ArrayXd input(2 * n);
    input << scaled_numbers * amplitudes.real().array(), scaled_numbers * amplitudes.imag().array();
    Eigen::VectorXd output = Eigen::VectorXd::Zero(2 * n);
    for (std::size_t l = 0; l < poles.size(); ++l)
    {
      const std::size_t first = which * filter_size() + 2 * n * l;
      add_pole(n, poles[l], weights[l], sizes.data(), drifts.data(), input.data(), memory + first,
               rates + first, output.data());
    }
    return output.head(n) + Complex(0, 1) * output.tail(n);
  }

  LineModes modes;
  double outflow = 0; ///< over the speed of sound
  Eigen::ArrayXd scaled_numbers;
  Eigen::ArrayXd sizes;
  Eigen::ArrayXd drifts;
  std::vector<Complex> poles;
  std::vector<Complex> weights;
};

ExactBoundary::ExactBoundary(const LinearAcoustics<2> &equations, const SbpOperator &element,
                             int n_elements, double tolerance)
    : parts(std::make_unique<Parts>(element, n_elements))
{
  const double outflow = parts->outflow = equations.mean_flow()[1] / equations.sound_speed();
  if (!(std::abs(outflow) < 1))
    throw std::invalid_argument("An ExactBoundary needs a subsonic flow across it. In a supersonic "
                                "flow, use the characteristic condition, which is then exact.");
  parts->scaled_numbers =
      equations.sound_speed() * std::sqrt(1 - outflow * outflow) * parts->modes.wave_numbers();
  parts->sizes = parts->scaled_numbers.abs();
  parts->drifts = equations.mean_flow()[0] * parts->modes.wave_numbers();
  const ContourRule rule = rule_for(tolerance);
  for (int l = -rule.reach; l <= rule.reach; ++l)
  {
    const Complex t(l * rule.spacing, M_PI / 4);
    parts->poles.push_back(Complex(0, 1) * std::tanh(t));
    parts->weights.push_back(rule.safety * rule.spacing / M_PI / std::pow(std::cosh(t), 3));
  }
}

ExactBoundary::ExactBoundary(ExactBoundary &&) noexcept = default;
ExactBoundary &ExactBoundary::operator=(ExactBoundary &&) noexcept = default;
ExactBoundary::~ExactBoundary() = default;

std::size_t ExactBoundary::n_nodes() const
{
  return parts->modes.n_nodes();
}

std::size_t ExactBoundary::memory_size() const
{
  return 2 * parts->filter_size();
}

std::vector<double> ExactBoundary::memory_basis() const
{
  return parts->modes.basis();
}

void ExactBoundary::adopt_memory(const std::vector<double> &basis, double *memory) const
{
  const std::vector<double> own = memory_basis();
  if (basis.size() != own.size())
    throw std::invalid_argument("ExactBoundary: this basis belongs to a side with other elements. "
                                "Restart with the degree and the cells that wrote the memory.");
  const Eigen::Index n = parts->sizes.size();
  for (std::size_t first = 0; first < memory_size() && basis != own; first += 2 * n)
  {
    Eigen::Map<Eigen::VectorXd> pole(memory + first, 2 * n);
    Eigen::VectorXcd amplitudes = pole.head(n) + Complex(0, 1) * pole.tail(n);
    parts->modes.adopt(basis, amplitudes);
    pole << amplitudes.real(), amplitudes.imag();
  }
}

void ExactBoundary::evaluate(const std::vector<AcousticState<2>> &inside, const double *memory,
                             std::vector<AcousticState<2>> &outside, double *memory_rates)
{
  if (inside.size() != n_nodes())
    throw std::invalid_argument("An ExactBoundary needs a state at each of its nodes.");
  const int n = parts->modes.n_nodes();
  const double mach = parts->outflow;
  Eigen::VectorXd values(n);
  Eigen::VectorXcd amplitudes;
  const auto analyse = [&](const AcousticState<2> &combination) -> const Eigen::VectorXcd &
  {
    for (int i = 0; i < n; ++i)
      values[i] = dot(combination, inside[i]);
    parts->modes.analyse(values, amplitudes);
    return amplitudes;
  };
  outside.assign(n, {});
  const auto add_outside = [&](const Eigen::VectorXcd &modes, const AcousticState<2> &direction)
  {
    parts->modes.synthesize(modes, values);
    for (int i = 0; i < n; ++i)
      outside[i] += values[i] * direction;
  };

  // The sound that leaves is P + u_n, and the sound that enters is P - u_n. Vorticity leaves and
  // makes sound where the flow leaves, and enters with the sound where it enters.
  Eigen::VectorXcd once = parts->filter(0, analyse({{0, 1, 1}}), memory, memory_rates);
  const double ratio = mach < 0 ? (1 + mach) / (1 - mach) : 1;
  if (mach > 0)
    once += Complex(0, 2 * mach / std::sqrt(1 - mach * mach)) * analyse({{1, 0, 0}});
  if (mach < 0)
    add_outside(Complex(0, -std::sqrt(ratio)) * once, {{1, 0, 0}});
  add_outside(parts->filter(1, once, memory, memory_rates), {{0, ratio / 2, -ratio / 2}});
}
} // namespace anechoic
