#pragma once

#include "green_functions.h"

namespace anechoic::green
{
/// Returns the @p source turned about the x axis, with a @p share of its weight.
Source turned(const Source &source, double cosine, double share);

/// The ways to a listener from a source that is spread over its ring about the x axis. Both lie in
/// the half-plane z = 0, y >= 0.
///
/// At low frequencies, a midpoint rule round the ring needs few points. At high ones, the sound
/// comes from the nearest and the farthest point alone, by the method of stationary phase.
class RingPaths
{
public:
  RingPaths() = default;
  RingPaths(const Medium &fluid, const Source &ring, const SmallVector<3> &target);

  /// The angular frequency from which the ends are good to 1e-4.
  double least_high_frequency() const;

  /// How many points the midpoint rule needs on half of the ring.
  int n_angles(double angular_frequency) const;

  /// The wave from the nearest point or from the farthest. The latter lacks a factor i.
  CylindricalWave end(bool is_farthest) const;

  /// The pressure at the imaginary frequency @p s.
  Complex pressure(const Complex &s, const Complex *channels) const;

private:
  Path path_at(double cosine, double share) const;

  Medium medium{};
  Source source{};
  SmallVector<3> listener;
  double nearest = 0;  ///< The radius of that path.
  double farthest = 0; ///< The same.
};
} // namespace anechoic::green
