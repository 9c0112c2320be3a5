#pragma once

#include <anechoic/equations/hyperbolic_system.h>

#include <algorithm>

namespace anechoic
{
/// A system's waves, seen as spreading at one speed from a centre that a flow carries.
template <int dim>
struct Drift
{
  explicit Drift(const HyperbolicSystem<dim> &system)
  {
    for (int d = 0; d < dim; ++d)
    {
      dealii::Tensor<1, dim> axis;
      axis[d] = 1;
      const auto modes = system.modes(axis);
      velocity[d] = (modes.front().speed + modes.back().speed) / 2;
      wave_speed = std::max(wave_speed, system.wave_speed(axis));
    }
    for (int d = 0; d < dim; ++d)
      velocity[d] = std::abs(velocity[d]) < 1e-7 * wave_speed ? 0 : velocity[d];
  }

  bool is_at_rest() const { return velocity.norm() == 0; }
  dealii::Tensor<1, dim> mach() const { return velocity / wave_speed; }

  /// Of the flow; the first axis at rest.
  dealii::Tensor<1, dim> direction() const
  {
    dealii::Tensor<1, dim> axis;
    axis[0] = 1;
    return is_at_rest() ? axis : velocity / velocity.norm();
  }

  dealii::Tensor<1, dim> velocity;
  double wave_speed = 0;
};
} // namespace anechoic
