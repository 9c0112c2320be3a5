#pragma once

#include <anechoic/equations/hyperbolic_system.h>

/// @file
/// The systems of flow solvers. The unknowns are a vector and then a scalar. If your equations are
/// scaled otherwise, use HyperbolicSystem::with_mass_matrix() and with_unknowns().

namespace anechoic
{
template <int dim>
struct Fluid
{
  double sound_speed = 1;
  double density = 1;
  dealii::Tensor<1, dim> mean_flow{};
  double dynamic_viscosity = 0;
};

enum class PressureUnknown
{
  pressure, ///< p
  kinematic ///< p / rho; the momentum equation is then divided by rho, and so rho = 1 below
};

/// Slightly compressible flow, for the total velocity u and the gauge pressure p:
///
///     rho du/dt + rho u.grad(u) - mu Laplace(u) + grad(p) = 0,    dp/dt / (rho c^2) + div(u) = 0.
template <int dim>
HyperbolicSystem<dim> low_mach_system(const Fluid<dim> &fluid,
                                      PressureUnknown unknown = PressureUnknown::pressure);

/// Linear acoustics, scaled in the same way. The mean flow carries the pressure too, and u is the
/// deviation from it.
template <int dim>
HyperbolicSystem<dim> acoustic_system(const Fluid<dim> &fluid,
                                      PressureUnknown unknown = PressureUnknown::pressure);

enum class FlowUnknown
{
  velocity, ///< u
  discharge ///< h u
};

/// The shallow-water equations for the discharge h u and the total depth h, about a uniform
/// @p depth and @p current. With FlowUnknown::velocity the unknowns are u and h, but the equations
/// still balance h u and h. If your momentum equation begins with du/dt, call with_mass_matrix()
/// with the identity. For @p dim 1 and 2.
template <int dim>
HyperbolicSystem<dim> shallow_water_system(double gravity, double depth,
                                           const dealii::Tensor<1, dim> &current = {},
                                           FlowUnknown unknown = FlowUnknown::discharge);
} // namespace anechoic
