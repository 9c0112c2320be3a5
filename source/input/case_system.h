#pragma once

#include "input/case.h"

#include <anechoic/equations/flow_systems.h>

namespace anechoic
{
/// The equations of a case far away, for the velocity and P = p / (rho c), with C = I. All entries
/// are then of like size in any units.
template <int dim>
HyperbolicSystem<dim> system_of(const Case &settings)
{
  const MediumSettings &medium = settings.medium;
  Fluid<dim> fluid{medium.sound_speed, medium.density, {}, medium.viscosity};
  for (int d = 0; d < dim; ++d)
    fluid.mean_flow[d] = medium.mean_flow[d];
  const dealii::FullMatrix<double> identity{dealii::IdentityMatrix(dim + 1)};
  dealii::FullMatrix<double> scaling = identity;
  scaling(dim, dim) = 1 / (medium.density * medium.sound_speed);
  return (settings.equations == Equations::low_mach ? low_mach_system(fluid)
                                                    : acoustic_system(fluid))
      .with_unknowns(scaling)
      .with_mass_matrix(identity);
}
} // namespace anechoic
