#pragma once

#include "physics/compressible/collocation/gas_model.h"
#include "solvers/collocation/cells/layout.h"

namespace anechoic::compressible
{
using collocation::Pack;

/// The stable time step for the present speeds of the gas and its sound.
template <int dim>
class GasStepLimit
{
public:
  GasStepLimit(const collocation::Layout<dim> &cell_layout, const Case &settings);

  /// One over that step on this rank. It is infinite if a density or a pressure is not positive.
  double rate(const Pack *vector, double extra_speed = 0) const;

  /// The largest part of that rate that is due to viscosity, in the gas far away.
  double viscous_rate() const { return most_viscous; }

private:
  struct Rates
  {
    Pack per_speed{};
    Pack flow_share{}; ///< Sound crosses a cell along all axes at once, but the flow does not.
    Pack viscous{};    ///< At the density far away.
    Pack layers{};
  };

  const collocation::Layout<dim> &layout;
  Gas<dim> gas;
  std::vector<std::vector<Rates>> rates; ///< For each group and batch.
  double most_viscous = 0;
};
} // namespace anechoic::compressible
