#pragma once

#include "input/case.h"

#include <anechoic/equations/flow_systems.h>

namespace anechoic
{
/// The equations of a case far away, for the velocity and P = p / (rho c), with C = I. All entries
/// are then of like size in any units. Water has its discharge over the reference depth, and P = g
/// eta / c.
template <int dim>
HyperbolicSystem<dim> system_of(const Case &settings)
{
  const MediumSettings &medium = settings.medium;
  Fluid<dim> fluid{medium.sound_speed, medium.density, {}, medium.viscosity};
  for (int d = 0; d < dim; ++d)
    fluid.mean_flow[d] = medium.mean_flow[d];
  const dealii::FullMatrix<double> identity{dealii::IdentityMatrix(dim + 1)};
  dealii::FullMatrix<double> scaling = identity;
  if constexpr (dim < 3)
    if (settings.is_shallow_water())
    {
      scaling /= medium.reference_depth;
      scaling(dim, dim) *= settings.wave_speed();
      const HyperbolicSystem<dim> water =
          shallow_water_system(medium.gravity, medium.reference_depth, fluid.mean_flow)
              .with_unknowns(scaling)
              .with_mass_matrix(identity);
      std::array<dealii::FullMatrix<double>, dim> jacobians;
      for (int d = 0; d < dim; ++d)
        jacobians[d] = water.jacobian(d);
      std::vector<double> far_away = medium.mean_flow;
      far_away.push_back(0);
      return {identity, jacobians, far_away};
    }
  scaling(dim, dim) = 1 / (medium.density * medium.sound_speed);
  return (settings.equations == Equations::low_mach ? low_mach_system(fluid)
                                                    : acoustic_system(fluid))
      .with_unknowns(scaling)
      .with_mass_matrix(identity);
}
} // namespace anechoic
