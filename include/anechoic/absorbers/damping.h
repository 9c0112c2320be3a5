#pragma once

namespace anechoic
{
/// The power law by which the damping rate grows with the depth in a layer. The value of each
/// enumerator is the exponent.
enum class DampingProfile
{
  constant = 0,
  linear = 1,
  quadratic = 2,
  cubic = 3
};

/// The damping rate sigma, in 1 / time, as a function of the depth in a layer.
class Damping
{
public:
  /// The @p strength is the integral of sigma / c across the layer, where c is the @p wave_speed.
  /// In a medium at rest, a wave that crosses the layer at normal incidence and comes back is
  /// attenuated by the factor exp(-2 strength). Throws std::invalid_argument unless the width and
  /// the wave speed are positive and the strength is not negative.
  Damping(double width, double strength, double wave_speed,
          DampingProfile profile = DampingProfile::quadratic);

  double width() const { return layer_width; }

  /// Returns the damping rate at @p depth behind the layer's entrance. The rate is zero in front of
  /// the layer, and keeps its final value behind the layer.
  double rate(double depth) const;

  /// Returns the integral of rate() from the entrance to @p depth.
  double integral(double depth) const;

private:
  double layer_width;
  int exponent;
  double back_rate;
};
} // namespace anechoic
