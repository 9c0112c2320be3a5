#pragma once

#include <anechoic/absorbers/absorber.h>

#include <algorithm>
#include <cmath>

/// @file
/// The fade, which lets vortices leave quietly. A PML is matched to linear equations, so the
/// nonlinear part of the flux is weighted by a factor that falls from 1 to 0 ahead of the damping.
/// The weight belongs inside the divergence. Outside it, a force would remain and radiate.

namespace anechoic
{
/// The weight of a nonlinear flux, and its derivative by the depth.
struct FadeWeight
{
  double value;
  double slope;
};

/// Returns the weight at @p depth behind the start of the buffer. A vortex radiates in proportion
/// to the weight's curvature, which this shape keeps low. The fade ends halfway through the damped
/// width, since a cross-flow would grow where the damping is strong.
inline FadeWeight fade_weight(double depth, const Absorber &absorber)
{
  const double length = absorber.buffer + absorber.width / 2;
  const double s = std::clamp(depth / length, 0., 1.);
  const double root = 1 - s * s * s;
  return {root * root, -6 * root * s * s / length};
}

/// Returns the length of a fade through which a vortex leaves with a spurious pressure of at most
/// @p remainder times its own dip. The law is fitted to Gaussian vortices at Mach 0.05 to 0.5, and
/// holds for remainders from 1e-3 to 1e-2. Others are taken as the nearer of those.
/// @param vortex_radius The radius at which the vortex's velocity is largest.
inline double fade_length(double vortex_radius, double remainder)
{
  return 7 * vortex_radius * std::sqrt(1e-2 / std::clamp(remainder, 1e-3, 1e-2));
}
} // namespace anechoic
