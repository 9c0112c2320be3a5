#pragma once

#include <anechoic/equations/small_vector.h>

#include <array>
#include <complex>

/// @file
/// The sound of a point of a surface in a uniform flow, at the complex frequency s of exp(s t).

namespace anechoic::green
{
constexpr int most_channels = 4;
using Complex = std::complex<double>;

/// A monopole, and the dipole that each further channel drives.
struct Source
{
  SmallVector<3> position;
  std::array<SmallVector<3>, most_channels - 1> dipoles;
  double weight;
};

/// The way from a source to a listener. With X_c the channels, the pressure is
///
///     in 3D:  exp(-s delay) sum X_c (s far_c + near_c),
///     in 2D:  exp(-s (delay - radius)) sum X_c s (far_c K_0(s radius) + near_c K_1(s radius)).
struct Path
{
  double delay;
  double radius; ///< A time too.
  std::array<double, most_channels> far;
  std::array<double, most_channels> near;
};

/// From this modulus of s times the radius on, a wave in 2D is a CylindricalWave to within 4e-5.
constexpr double large_argument = 8;
constexpr int n_orders = 4;

/// The pressure exp(-s delay) sum X_c weights[c][j] s^(1/2 - j).
struct CylindricalWave
{
  double delay;
  std::array<std::array<double, n_orders>, most_channels> weights;
};

/// The wave along a @p path in 2D, for a large argument.
CylindricalWave distant_wave(const Path &path);

struct Medium
{
  Path path(const Source &source, const SmallVector<3> &listener) const;

  /// The time that sound needs from a @p source to a listener.
  double delay(const SmallVector<3> &source, const SmallVector<3> &listener) const
  {
    const SmallVector<3> r = listener - source;
    const double beta_squared = 1 - dot(mach, mach);
    const double downstream = dot(mach, r);
    return (std::sqrt(downstream * downstream + beta_squared * dot(r, r)) - downstream) *
           (1 / (sound_speed * beta_squared));
  }

  Complex pressure(const Path &path, const Complex &s, const Complex *channels) const;
  Complex pressure(const CylindricalWave &wave, const Complex &s, const Complex *channels) const;

  double sound_speed;
  SmallVector<3> mach;
  bool is_planar;
  int n_channels;
};
} // namespace anechoic::green
