#pragma once

#include "input/case.h"

#include <anechoic/equations/flow_systems.h>
#include <anechoic/equations/tensors.h>

namespace anechoic
{
/// Rewrites a @p system whose last unknown is the pressure for P = p / (rho c), with C = I. All its
/// entries are then of like size in any units.
template <int dim>
HyperbolicSystem<dim> with_scaled_pressure(const HyperbolicSystem<dim> &system,
                                           const Fluid<dim> &fluid)
{
  const dealii::FullMatrix<double> identity{dealii::IdentityMatrix(system.n_components())};
  dealii::FullMatrix<double> scaling = identity;
  scaling(scaling.m() - 1, scaling.m() - 1) = 1 / (fluid.density * fluid.sound_speed);
  return system.with_unknowns(scaling).with_mass_matrix(identity);
}

/// The symmetric system of the SmallWaves, for (u, P).
template <int dim>
HyperbolicSystem<dim> symmetric_system(const Fluid<dim> &fluid)
{
  return with_scaled_pressure(acoustic_system(fluid), fluid);
}

/// The linear system of a case far away.
template <int dim>
HyperbolicSystem<dim> far_system_of(const Case &settings)
{
  const LinearAcoustics<dim> waves = small_waves_of<dim>(settings);
  return std::get<dim - 1>(settings.equation->far_systems())({waves.sound_speed(), waves.density(),
                                                              to_tensor(waves.mean_flow()),
                                                              settings.medium.viscosity});
}
} // namespace anechoic
