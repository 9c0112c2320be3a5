#pragma once

#include <anechoic/equations/irregular_waves.h>

#include <complex>
#include <memory>
#include <vector>

/// @file
/// Incoming waves of many frequencies and directions. Invalid arguments cause a
/// std::invalid_argument.

namespace anechoic
{
/// The wave Re(amplitude exp(2 pi i frequency (t - d.x / c))), whose direction d lies in the plane
/// of x and y.
struct PlaneTone
{
  double frequency = 0;
  double angle = 0; ///< Of its direction from the x axis, in radians.
  std::complex<double> amplitude;
};

/// Returns a short-crested sea, in which each wave of the @p train has a direction of its own. The
/// directions follow the distribution cos^2s of half the angle from the @p mean_angle, by
/// Longuet-Higgins et al. (1963). No two waves have the same frequency, so over the train's repeat
/// time the sea has the same height everywhere.
/// @param spreading the circular standard deviation sqrt(2 / (s + 1)) of the directions, in radians
std::vector<PlaneTone> directional_sea(const WaveTrain &train, double mean_angle, double spreading);

/// Returns the factor on a plane wave at a point near a thin, rigid half-plane, by Sommerfeld
/// (1896). It is 1 where the wave arrives freely, and 0 deep in the shadow. The whole field is the
/// incident wave and its mirror image, each times its own factor.
/// @param detour the phase by which the way over the edge is longer than the plane wave's
/// @param is_lit whether the wave reaches the point by the rules of rays
std::complex<double> half_plane_factor(double detour, bool is_lit);

/// Many signals, each a sum of tones of the same frequencies, such as the fields of an irregular
/// sea at the nodes of a boundary. The sums are taken for a block of times at once, and are
/// interpolated between those to 1e-5 of the amplitudes. So an evaluation costs almost the same for
/// any number of tones. The values do not depend on the order of the calls.
class ToneSums
{
public:
  /// Takes the @p frequencies, in cycles per unit time.
  explicit ToneSums(std::vector<double> frequencies);
  ToneSums(ToneSums &&) noexcept;
  ToneSums &operator=(ToneSums &&) noexcept;
  ~ToneSums();

  /// Adds the signal Re(sum amplitudes[j] exp(2 pi i frequencies[j] t)), and returns its number.
  std::size_t add_signal(const std::vector<std::complex<double>> &amplitudes);

  /// Returns the value of each signal. The reference holds until the next call.
  const std::vector<double> &at(double time);

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
