#pragma once

#include <anechoic/equations/linear_acoustics.h>

#include <algorithm>
#include <vector>

/// @file
/// The perfectly matched layer with one auxiliary state psi for each damped direction n:
///
///     dq/dt + sum_n [ L + sigma (beta A_n q - psi) ] = 0,
///     dpsi/dt + V.grad(psi) = L + (alpha + sigma) (beta A_n q - psi),     L = A_n dq/dn.
///
/// In a DG method L is the whole operator of that direction, face terms included.

namespace anechoic
{
/// Returns beta, the time shift per unit length that gives the phase velocity and the group
/// velocity the same sign along @p normal. The flow along the normal must be subsonic.
template <int dim, typename Component>
Component pml_time_shift(const LinearAcoustics<dim> &equations,
                         const SmallVector<dim, Component> &normal)
{
  const Component normal_flow = dot(equations.mean_flow(), normal);
  const double c = equations.sound_speed();
  return normal_flow / (c * c - normal_flow * normal_flow);
}

/// Returns beta for a side along which the wave speed varies, as it does across a river. A beta
/// that follows the local speed is not matched and makes the layer grow, so the whole side gets one
/// value: an estimate of the line of zero group velocity. An empirical cap keeps the amplification
/// inside the layer below exp(4).
/// @param normal_flow The mean flow along the outward normal. It must be slower than every wave.
/// @param wave_speeds At evenly spaced points of the side; at least one.
/// @param integrated_rate The integral of sigma across the layer.
inline double pml_time_shift_of_side(double normal_flow, const std::vector<double> &wave_speeds,
                                     double integrated_rate)
{
  const double flow = std::abs(normal_flow);
  double mach = 0;
  double speed = 0;
  for (const double c : wave_speeds)
  {
    mach += flow / c;
    speed += c - flow * flow / c;
  }
  const double fastest = *std::max_element(wave_speeds.begin(), wave_speeds.end());
  const double cap =
      flow / (fastest * fastest - flow * flow) + 4 / std::max(integrated_rate, 1e-300);
  return std::copysign(std::min(mach / speed, cap), normal_flow);
}

/// What one damped direction contributes to the equations at a point.
template <typename Value>
struct SplitPmlTerms
{
  Value stretched_derivative; ///< Replaces L in the equation for q.
  Value auxiliary_rate;       ///< The value of dpsi/dt + V.grad(psi).
};

/// Returns the terms of one damped direction. Value is a State, or one component of it.
/// @param derivative The operator L applied to q.
/// @param shifted_flux The product beta A_n q, which is zero in a medium at rest.
template <typename Value, typename Number>
SplitPmlTerms<Value> split_pml_terms(const Value &derivative, const Value &shifted_flux,
                                     const Value &psi, const Number &sigma, const Number &alpha)
{
  const Value gap = shifted_flux - psi;
  const Value stretched = derivative + sigma * gap;
  return {stretched, stretched + alpha * gap};
}

/// Returns the velocity V that transports psi: the part of the mean flow along the layer. Only an
/// oblique or supersonic flow needs this transport; for any other flow, use V = 0.
template <int dim>
SmallVector<dim> pml_transport_velocity(const LinearAcoustics<dim> &equations,
                                        const SmallVector<dim> &normal)
{
  return equations.mean_flow() - dot(equations.mean_flow(), normal) * normal;
}

/// Returns the frequency shift to use when psi is transported, given the sum of the other
/// directions' sigma. The larger shift keeps the corners stable, but they are no longer matched.
template <typename Number>
Number pml_corner_shift(double alpha, const Number &other_sigmas)
{
  return alpha + 2 * other_sigmas;
}
} // namespace anechoic
