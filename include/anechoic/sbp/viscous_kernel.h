#pragma once

#include <complex>
#include <vector>

/// @file
/// The exact open boundary of Eriksson and Nordstrom, for the 1D system
///
///     dp/dt + v dp/dx + c du/dx = 0,        du/dt + c dp/dx + v du/dx = eps d2u/dx2.
///
/// For v >= 0, and with s the Laplace variable, one function mu(eps s) describes both ends:
///
///     right:  eps du/dx + (mu - v) u - c (1 - v / mu) p = 0,
///     left:   mu p + c u = 0,   eps du/dx = mu u + c p.

namespace anechoic
{
struct ViscousAcoustics
{
  double mean_flow = 0;           ///< v
  double sound_speed = 1;         ///< c
  double kinematic_viscosity = 0; ///< eps
};

/// mu for |v|: the root of mu^3 - v mu^2 - (c^2 + eps s) mu + v c^2 with the largest real part.
std::complex<double> viscous_symbol(const ViscousAcoustics &equations, std::complex<double> s);

/// mu is about max(|v|, c) plus the sum of weight s / (s + rate) over these.
struct KernelPole
{
  double rate;
  double weight;
};

/// A midpoint rule along the branch cut of mu. All weights are positive, so the condition is stable
/// with any number of poles.
/// @param tolerance the relative error of mu; about 1e-10 is the least that it reaches
/// @param duration how long the memory must last, which matters only if |v| = c
std::vector<KernelPole> viscous_kernel_poles(const ViscousAcoustics &equations, double time_step,
                                             double duration, double tolerance);
} // namespace anechoic
