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

struct Medium
{
  Path path(const Source &source, const SmallVector<3> &listener) const;

  /// The pressure along a @p path, as if its delay were zero.
  Complex pressure(const Path &path, const Complex &s, const Complex *channels) const;

  double sound_speed;
  SmallVector<3> mach;
  bool is_planar;
  int n_channels;
};

/// Listeners are taken so many at a time, which lets the compiler use vector instructions.
constexpr int block = 8;

/// A complex number for each listener of a block.
struct Block
{
  std::array<double, block> real{};
  std::array<double, block> imag{};
};

/// The frequencies s_k = damping + i k spacing.
struct Frequencies
{
  Complex operator[](std::size_t k) const { return {damping, static_cast<double>(k) * spacing}; }

  double damping;
  double spacing;
};

/// Adds the pressures along a block of @p paths to the @p sums of the first @p count frequencies.
/// @param channels those of each frequency, one after the other
void add_pressures(const Medium &medium, const std::array<Path, block> &paths,
                   const Frequencies &frequencies, const Complex *channels, std::size_t count,
                   Block *sums);
} // namespace anechoic::green
