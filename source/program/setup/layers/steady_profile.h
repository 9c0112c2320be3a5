#pragma once

#include "mesh/sides.h"
#include "support/nearest_points.h"

#include <anechoic/equations/linear_acoustics.h>

namespace anechoic
{
/// The steady flow that a flat, open side expects in place of the uniform mean flow. It goes on
/// unchanged along the side's normal. It is frozen, since a running mean would amplify slow waves.
template <int dim>
struct SteadyProfile
{
  /// Returns (u - U, P). The nodes of a grown layer lie in line with those of the side.
  AcousticState<dim> at(const SmallVector<dim> &x) const
  {
    const double depth = side.surface->depth(x);
    AcousticState<dim> state = states[nodes->to(in_3d(x - depth * side.normal()))[0]];
    state[dim] += depth * pressure_slope;
    return state;
  }

  Side<dim> side;
  int layer = no_side; ///< The side's place among the layers, if it has one.
  /// Outward; empty unless walls enclose the side.
  std::optional<double> flow_rate;
  std::shared_ptr<const NearestPoints> nodes;
  std::vector<AcousticState<dim>> states; ///< At those nodes.
  double pressure_slope = 0;              ///< Of P, along the normal.
};
} // namespace anechoic
