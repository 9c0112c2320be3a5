#pragma once

#include <anechoic/sbp/sbp_operator.h>

/// @file
/// The multiple penalty technique (Frenander and Nordstrom): where data g are known inside the
/// domain, add Sigma (v - g) to P dv/dt. That leaves the exact solution alone, and changes how the
/// error moves and decays. What would break the energy estimate throws std::invalid_argument.

namespace anechoic
{
/// Draws one observed value, L v, to its data. Sigma is a negative multiple of L^T L, which is
/// stable in any scheme that has an energy estimate in the norm P.
class Observation
{
public:
  /// The misfit decays at @p rate, in 1 / time. At a single node, this is Davies relaxation.
  /// @param terms L
  /// @param norm P at each of those nodes
  static Observation with_rate(const std::vector<NodeWeight> &terms,
                               const std::vector<double> &norm, double rate);

  /// Sigma is minus @p penalty times L^T L.
  static Observation with_penalty(const std::vector<NodeWeight> &terms,
                                  const std::vector<double> &norm, double penalty);

  /// An explicit time step must resolve this.
  double rate() const;

  /// Calls add(node, rate of change) for each node that it acts on.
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

/// Any Sigma, for du/dt + speed du/dx = 0 as add_advection_rates() has it.
class AdvectionPenalty
{
public:
  /// @param inflow_penalty that your scheme has, in units of the speed. It enters only the check of
  ///        the energy estimate; add_advection_rates() has 1, the upwind flux.
  AdvectionPenalty(const SbpOperator &line, double speed, std::vector<MatrixEntry> sigma,
                   double inflow_penalty = 1);

  /// The nodes where it needs data.
  const std::vector<int> &observed_nodes() const { return observed; }

  /// A bound on the rates that it adds, which an explicit time step must resolve.
  double rate() const;

  /// @param data has an entry for every node, but only the observed ones are read
  void add_rates(const double *u, const double *data, double *rates) const;

private:
  std::vector<MatrixEntry> gains; ///< P^-1 Sigma
  std::vector<int> observed;
};

/// The Sigma that makes @p line stable, if that is from SbpOperator::with_uniform_order().
std::vector<MatrixEntry> uniform_order_penalty(const SbpOperator &line, double speed);

/// The Sigma that moves the error at @p error_speeds, one for each node, in place of @p speed. They
/// should vary smoothly, and must have its sign at the ends.
std::vector<MatrixEntry> error_speed_penalty(const SbpOperator &line, double speed,
                                             const std::vector<double> &error_speeds);
} // namespace anechoic
