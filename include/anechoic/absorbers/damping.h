#pragma once

namespace anechoic
{
/// How the damping rate grows with depth. The value is the exponent.
enum class DampingProfile
{
  constant = 0,
  linear = 1,
  quadratic = 2,
  cubic = 3
};

/// The damping rate sigma, in 1 / time, across a layer.
class Damping
{
public:
  /// @p strength is the integral of sigma / c across the layer. At rest, a wave that crosses the
  /// layer along its normal and comes back has shrunk by exp(-2 strength).
  Damping(double width, double strength, double wave_speed,
          DampingProfile profile = DampingProfile::quadratic);

  double width() const { return layer_width; }

  /// The rate at @p depth from the entrance: zero before the layer, and level behind it.
  double rate(double depth) const;

  /// The integral of rate() from the entrance to @p depth.
  double integral(double depth) const;

private:
  double layer_width;
  int exponent;
  double back_rate;
};
} // namespace anechoic
