#pragma once

#include "physics/shallow_water/water_model.h"
#include "solvers/collocation/cells/layout.h"

namespace anechoic::collocation
{
/// The stable time step of shallow water, which follows the solution.
template <int dim>
class StepLimit
{
public:
  StepLimit(const Layout<dim> &cell_layout, const Case &settings);

  /// One over the longest stable step on this rank; infinite if any node is dry or not finite.
  /// @param extra_speed is added to that of the fastest signal everywhere
  double rate(const Pack *vector, double extra_speed = 0) const;

  /// Is added to every rate.
  double extra_rate = 0;

private:
  struct Rates
  {
    Pack per_speed{};
    Pack layers{};
    Pack friction{}; ///< The largest of the friction_factors().
  };

  const Layout<dim> &layout;
  ShallowWater<dim> water;
  std::vector<std::vector<Rates>> rates; ///< for each group and batch
};
} // namespace anechoic::collocation
