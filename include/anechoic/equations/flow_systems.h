#pragma once

#include <anechoic/equations/hyperbolic_system.h>

/// @file
/// The hyperbolic systems of common flow solvers. In each, the unknowns are a vector followed by a
/// scalar. If your equations are scaled differently, convert the system with
/// HyperbolicSystem::with_mass_matrix() and HyperbolicSystem::with_unknowns().

namespace anechoic
{
/// The properties of a fluid and its uniform mean flow.
template <int dim>
struct Fluid
{
  double sound_speed = 1;
  double density = 1;
  dealii::Tensor<1, dim> mean_flow{};
  double dynamic_viscosity = 0;
};

/// The variable that a solver uses for the pressure.
enum class PressureUnknown
{
  /// The pressure p.
  pressure,
  /// The kinematic pressure p / rho. The momentum equation is then divided by rho, so that rho = 1
  /// in the equations of low_mach_system() and acoustic_system().
  kinematic
};

/// Returns the system of slightly compressible flow, for the total velocity u and the gauge
/// pressure p:
///
///     rho du/dt + rho u.grad(u) - mu Laplace(u) + grad(p) = 0,    dp/dt / (rho c^2) + div(u) = 0.
template <int dim>
HyperbolicSystem<dim> low_mach_system(const Fluid<dim> &fluid,
                                      PressureUnknown unknown = PressureUnknown::pressure);

/// Returns the system of linear acoustics, scaled like low_mach_system(). Unlike in that system,
/// the mean flow convects the pressure too, and u is the deviation from the mean flow.
template <int dim>
HyperbolicSystem<dim> acoustic_system(const Fluid<dim> &fluid,
                                      PressureUnknown unknown = PressureUnknown::pressure);

/// The variable that a shallow-water solver uses for the flow.
enum class FlowUnknown
{
  velocity, ///< The velocity u.
  discharge ///< The discharge h u.
};

/// Returns the shallow-water equations for the discharge h u and the total depth h, linearised
/// about a uniform @p depth and @p current, for @p dim 1 or 2. With FlowUnknown::velocity the
/// unknowns are u and h, but the equations are still the balances of h u and h. If your momentum
/// equation begins with du/dt, call HyperbolicSystem::with_mass_matrix() with the identity matrix.
template <int dim>
HyperbolicSystem<dim> shallow_water_system(double gravity, double depth,
                                           const dealii::Tensor<1, dim> &current = {},
                                           FlowUnknown unknown = FlowUnknown::discharge);
} // namespace anechoic
