#pragma once

#include <anechoic/sbp/sbp_operator.h>

/// @file
/// The multiple penalty technique of Frenander and Nordstrom. Where data g for the solution v are
/// known inside the domain, it adds the penalty Sigma (v - g) to P dv/dt. The penalty does not
/// affect the exact solution, but changes how the error propagates and decays. A penalty that would
/// break the energy estimate causes a std::invalid_argument.

namespace anechoic
{
/// A penalty that drives one observed value, L v, towards its data. Its matrix Sigma is a negative
/// multiple of L^T L, so it is stable in any scheme that has an energy estimate in the norm P.
class Observation
{
public:
  /// Returns an observation whose misfit decays at @p rate, in 1 / time. For a single node, this is
  /// Davies relaxation.
  /// @param terms The nodes and weights of L.
  /// @param norm The entry of P at each of those nodes.
  static Observation with_rate(const std::vector<NodeWeight> &terms,
                               const std::vector<double> &norm, double rate);

  /// Returns an observation whose Sigma is minus @p penalty times L^T L. The other arguments are
  /// those of with_rate().
  static Observation with_penalty(const std::vector<NodeWeight> &terms,
                                  const std::vector<double> &norm, double penalty);

  /// Returns the decay rate of the misfit, which an explicit time step must resolve.
  double rate() const;

  /// Returns L v for the nodal @p values.
  double value(const double *values) const
  {
    double result = 0;
    for (const Term &term : sum)
      result += term.weight * values[term.node];
    return result;
  }

  /// Calls add(node, rate of change) for each node that the penalty acts on, given the nodal
  /// @p values and the observed @p data.
  template <typename Add>
  void add_rates(const double *values, double data, const Add &add) const
  {
    double misfit = -data;
    for (const Term &term : sum)
      misfit += term.weight * values[term.node];
    for (const Term &term : sum)
      add(term.node, -term.gain * misfit);
  }

private:
  struct Term
  {
    std::size_t node;
    double weight;
    double gain;
  };

  std::vector<Term> sum;
};

/// A penalty with an arbitrary matrix Sigma, for the equation du/dt + speed du/dx = 0 as
/// add_advection_rates() discretises it.
class AdvectionPenalty
{
public:
  /// Throws std::invalid_argument if @p sigma breaks the energy estimate.
  /// @param inflow_penalty The penalty of your scheme at the inflow, as a multiple of the speed. It
  ///   is used only to check the energy estimate. For add_advection_rates(), which uses the upwind
  ///   flux, it is 1.
  AdvectionPenalty(const SbpOperator &line, double speed, std::vector<MatrixEntry> sigma,
                   double inflow_penalty = 1);

  /// Returns the nodes at which the penalty needs data.
  const std::vector<int> &observed_nodes() const { return observed; }

  /// Returns an upper bound on the rates that the penalty adds. An explicit time step must resolve
  /// this rate.
  double rate() const;

  /// Adds the penalty's contribution to du/dt to @p rates. The array @p data has an entry for every
  /// node, but only those at observed_nodes() are read.
  void add_rates(const double *u, const double *data, double *rates) const;

private:
  std::vector<MatrixEntry> gains; ///< The entries of P^-1 Sigma.
  std::vector<int> observed;
};

/// Returns the matrix Sigma that stabilises an operator @p line from
/// SbpOperator::with_uniform_order().
std::vector<MatrixEntry> uniform_order_penalty(const SbpOperator &line, double speed);

/// Returns the matrix Sigma that makes the error travel at @p error_speeds, one for each node,
/// instead of at @p speed. The error speeds should vary smoothly, and must have the same sign as
/// @p speed at both ends.
std::vector<MatrixEntry> error_speed_penalty(const SbpOperator &line, double speed,
                                             const std::vector<double> &error_speeds);
} // namespace anechoic
