#pragma once

#include "physics/shallow_water/water_model.h"
#include "solvers/field_function.h"
#include "support/text.h"

#include <fmt/format.h>

/// @file
/// What both solvers for shallow water ask of its state.

namespace anechoic
{
/// Throws an input error where the case starts dry.
template <int dim>
AcousticState<dim> initial_deviation(const FieldFunction<dim> &initial,
                                     const ShallowWater<dim> &water, const SmallVector<dim> &x,
                                     double still, const Case &settings)
{
  AcousticState<dim> deviation = initial.initial_value(x);
  for (int d = 0; d < dim && initial.has_velocity(); ++d)
    deviation[d] -= water.current[d];
  if (!(water.depth(deviation, still) > 0))
    throw input_error(settings.place("Initial state/Elevation"),
                      fmt::format("lies below the bed at {}, and dry land is not supported. Keep "
                                  "it above minus the Depth.",
                                  point_text(x)));
  return deviation;
}

inline Error dry_land_error(double time, const std::vector<double> &place)
{
  return {
      ExitStatus::diverged,
      fmt::format("the water ran dry at t = {:g} near {}, and dry land is not supported. Deepen "
                  "the water there, or lower the waves. If it should stay wet, refine the mesh, "
                  "and start any strong inflow gradually.",
                  time, point_text(place))};
}

class WaterBalance
{
public:
  explicit WaterBalance(const Case &settings)
      : depth_unit(water_of(settings).reference_depth), density(settings.medium.density)
  {
  }

  /// The energy and the volume over a unit of area.
  template <int size, typename Number>
  SmallVector<2, Number> densities(const SmallVector<size, Number> &deviation,
                                   const Number &depth) const
  {
    const Number potential = deviation[size - 1] * deviation[size - 1];
    const Number kinetic = depth * (dot(deviation, deviation) - potential);
    return {{0.5 * density * depth_unit * (kinetic + potential), depth_unit * depth}};
  }

private:
  double depth_unit;
  double density;
};
} // namespace anechoic
