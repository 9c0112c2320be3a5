#pragma once

#include <complex>
#include <vector>

/// @file
/// The exact open boundary condition of Eriksson and Nordstrom, for the 1D system
///
///     dp/dt + v dp/dx + c du/dx = 0,        du/dt + c dp/dx + v du/dx = eps d2u/dx2.
///
/// Let s be the Laplace variable. For v >= 0, a single function mu(eps s) determines the conditions
/// at both ends:
///
///     right:  eps du/dx + (mu - v) u - c (1 - v / mu) p = 0,
///     left:   mu p + c u = 0,   eps du/dx = mu u + c p.

namespace anechoic
{
/// The coefficients of the system in viscous_kernel.h.
struct ViscousAcoustics
{
  double mean_flow = 0;           ///< v
  double sound_speed = 1;         ///< c
  double kinematic_viscosity = 0; ///< eps
};

/// Returns mu, the root of mu^3 - v mu^2 - (c^2 + eps s) mu + v c^2 with the largest real part. The
/// magnitude of the mean flow is used for v.
std::complex<double> viscous_symbol(const ViscousAcoustics &equations, std::complex<double> s);

/// One pole of the approximation of mu, which is max(|v|, c) plus the sum of
/// weight * s / (s + rate) over all poles.
struct KernelPole
{
  double rate;
  double weight;
};

/// Returns the poles that approximate mu, from a midpoint rule along its branch cut. All weights
/// are positive, so the condition is stable with any number of poles.
/// @param duration The time for which the kernel must remain accurate. It matters only if |v| = c.
/// @param tolerance The relative error of mu. The smallest attainable error is about 1e-10.
std::vector<KernelPole> viscous_kernel_poles(const ViscousAcoustics &equations, double time_step,
                                             double duration, double tolerance);
} // namespace anechoic
