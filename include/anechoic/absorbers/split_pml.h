#pragma once

#include <anechoic/equations/linear_acoustics.h>

/// @file
/// The perfectly matched layer with one auxiliary state psi for each damped direction n:
///
///     dq/dt + sum_n [ L + sigma (beta A_n q - psi) ] = 0,
///     dpsi/dt + V.grad(psi) = L + (alpha + sigma) (beta A_n q - psi),     L = A_n dq/dn.
///
/// In a DG method L is the whole operator of that direction, face terms included.

namespace anechoic
{
/// beta, the time shift per unit length that gives phase and group velocity the same sign along
/// @p normal. The flow along the normal must be subsonic.
template <int dim, typename Component>
Component pml_time_shift(const LinearAcoustics<dim> &equations,
                         const SmallVector<dim, Component> &normal)
{
  const Component normal_flow = dot(equations.mean_flow(), normal);
  const double c = equations.sound_speed();
  return normal_flow / (c * c - normal_flow * normal_flow);
}

template <typename Value>
struct SplitPmlTerms
{
  Value stretched_derivative; ///< takes the place of L in the equation for q
  Value auxiliary_rate;       ///< dpsi/dt + V.grad(psi)
};

/// The terms of one direction. Value is a State, or one component of it.
/// @param derivative L
/// @param shifted_flux beta A_n q, which is zero at rest
template <typename Value, typename Number>
SplitPmlTerms<Value> split_pml_terms(const Value &derivative, const Value &shifted_flux,
                                     const Value &psi, const Number &sigma, const Number &alpha)
{
  const Value gap = shifted_flux - psi;
  const Value stretched = derivative + sigma * gap;
  return {stretched, stretched + alpha * gap};
}

/// V for a flow that is oblique to the layers, or supersonic: the flow along the layer. A flow
/// that is subsonic and along an axis needs none.
template <int dim>
SmallVector<dim> pml_transport_velocity(const LinearAcoustics<dim> &equations,
                                        const SmallVector<dim> &normal)
{
  return equations.mean_flow() - dot(equations.mean_flow(), normal) * normal;
}

/// The frequency shift to use with that transport, given the sum of the other directions' sigma.
/// It keeps corners stable, at the price of their matching.
template <typename Number>
Number pml_corner_shift(double alpha, const Number &other_sigmas)
{
  return alpha + 2 * other_sigmas;
}
} // namespace anechoic
