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

/// The boundary condition at one end of a line.
enum class EndCondition
{
  /// The exact condition of viscous_kernel.h.
  exact,
  /// The characteristic condition, which fixes mu at its value for s = 0. It is exact only without
  /// viscosity.
  low_order,
  /// Prescribes u, and also p at an end where the flow enters.
  dirichlet,
  /// Prescribes p and zero viscous stress. It is not allowed at an end where the flow enters.
  pressure
};

/// The method that evaluates the time convolution of the exact condition.
enum class ConvolutionMethod
{
  /// A sum of exponentials, with constant work and storage per step. It requires PenaltyForm::flux.
  exponentials,
  /// Convolution quadrature with BDF3, as published. The work per step grows with time, and all
  /// steps must have the same length.
  convolution_quadrature
};

struct EndOptions
{
  EndCondition condition = EndCondition::exact;
  PenaltyForm form = PenaltyForm::flux;
  ConvolutionMethod kernel = ConvolutionMethod::exponentials;
  double tolerance = 1e-10; ///< The relative error of the sum of exponentials.
};

/// The boundary penalty at one end of an SBP scheme for the system of viscous_kernel.h, with the
/// implicit midpoint rule in time. Let the trace E V = (p, u, D u) hold the values at the end node.
/// The scheme is then
///
///     P dV/dt = -Q A V + Q D B V + E^T (matrix() E V + memory()).
///
/// Call begin_step() at the start, and whenever the length of the time step changes. In each step,
/// solve for the state at the midpoint, and then call end_step().
class ViscousEnd
{
public:
  /// Sets up the penalty. Throws std::invalid_argument if the @p options do not suit the flow or
  /// each other.
  /// @param duration The duration of the whole run.
  /// @param initial_trace The trace E V at the start. The exact condition is exact only if this
  ///   trace is zero.
  ViscousEnd(const ViscousAcoustics &equations, LineEnd end, const EndOptions &options,
             double duration, const SmallVector<3> &initial_trace = {});

  /// Sets the length of the next time step. The matrix() changes only if this length does.
  void begin_step(double time_step);

  /// Returns the matrix that multiplies the current trace in the penalty.
  const SmallMatrix<3> &matrix() const { return instant; }

  /// Returns the part of the penalty that depends on earlier time steps.
  SmallVector<3> memory() const;

  /// Completes a time step, given the trace E V at its midpoint.
  void end_step(const SmallVector<3> &middle_trace);

  /// Returns all the data that this object needs for a restart.
  std::vector<double> history() const;

  /// Restores the data that history() returned. Call it before the first step, on an object that
  /// was constructed in the same way. With convolution quadrature, the new duration may be longer.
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
  double first_step = 0; ///< The length of the first step, which determines the poles.
  double step = 0;
  SmallMatrix<3> instant;

  std::vector<SmallMatrix<3>> weights;
  std::vector<SmallVector<3>> traces; ///< Half the initial trace, then the trace of each step.

  std::vector<KernelPole> poles;
  std::vector<double> shares;                ///< The fraction of each pole that acts within a step.
  std::array<std::vector<double>, 2> states; ///< The convolutions for mu and for 1 / mu.
  double instant_mu = 0;
};
} // namespace anechoic
