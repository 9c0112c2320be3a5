#pragma once

#include <anechoic/equations/small_vector.h>
#include <anechoic/sbp/penalty_options.h>
#include <anechoic/sbp/viscous_kernel.h>

namespace anechoic
{
enum class LineEnd
{
  left,
  right
};

enum class EndCondition
{
  exact,
  low_order, ///< the characteristic one, with mu frozen at s = 0; exact only without viscosity
  dirichlet, ///< holds u, and p as well where the flow enters
  pressure   ///< holds p, with no viscous stress; not where the flow enters
};

enum class ConvolutionMethod
{
  exponentials,          ///< constant work and memory; for the flux form only
  convolution_quadrature ///< as published, with BDF3; the work grows, and steps must be equal
};

struct EndOptions
{
  EndCondition condition = EndCondition::exact;
  PenaltyForm form = PenaltyForm::flux;
  ConvolutionMethod kernel = ConvolutionMethod::exponentials;
  double tolerance = 1e-10; ///< of the exponentials
};

/// The penalty at one end of an SBP scheme for the system of viscous_kernel.h, under the implicit
/// midpoint rule. With E V = (p, u, D u) at the end node, the scheme is
///
///     P dV/dt = -Q A V + Q D B V + E^T (matrix() E V + memory()).
///
/// Call begin_step() at the start, and whenever the step changes its length. In each step, solve
/// for its middle, and call end_step().
class ViscousEnd
{
public:
  /// @param duration of the whole run
  /// @param initial_trace E V at the start; the exact condition is exact only if it is zero
  ViscousEnd(const ViscousAcoustics &equations, LineEnd end, const EndOptions &options,
             double duration, const SmallVector<3> &initial_trace = {});

  /// The matrix changes only with the step's length.
  void begin_step(double time_step);
  const SmallMatrix<3> &matrix() const { return instant; }
  SmallVector<3> memory() const;
  void end_step(const SmallVector<3> &middle_trace);

  /// For a restart: all that it remembers. An end that is built alike takes that before its first
  /// step. With convolution quadrature its duration may be longer.
  std::vector<double> history() const;
  void set_history(const std::vector<double> &values);

private:
  void set_weights(std::size_t count, int n_points, double aliasing);
  void prepare_quadrature();
  void prepare_exponentials();
  double remembered(int convolution) const;

  ViscousAcoustics system;
  bool is_right;
  EndOptions choices;
  double run_time;
  double first_step = 0; ///< which sets the poles
  double step = 0;
  SmallMatrix<3> instant;

  std::vector<SmallMatrix<3>> weights;
  std::vector<SmallVector<3>> traces; ///< half the initial one, and then those of the steps

  std::vector<KernelPole> poles;
  std::vector<double> shares;                ///< of each pole, that acts within the step
  std::array<std::vector<double>, 2> states; ///< for mu, and for 1 / mu
  double instant_mu = 0;
};
} // namespace anechoic
