#pragma once

#include <algorithm>
#include <cmath>

namespace anechoic::wave_tank
{
/// The water fraction H as a function of the level set, which is positive in water and near the
/// distance from the surface.
class SurfaceProfile
{
public:
  /// A quintic, which is exactly 0 and 1 from two rows off the surface.
  static SurfaceProfile of_one_phase(double row_height) { return {2 * row_height, false}; }

  /// A logistic function. Its slope is nowhere zero, which lets Newton's method follow a splash.
  static SurfaceProfile of_two_phases(double row_height) { return {row_height / 2, true}; }

  double operator()(double level) const
  {
    const double s = level / width;
    if (is_logistic)
      return s > tail ? 1 : s < -tail ? 0 : 1 / (1 + std::exp(-s));
    return s >= 1 ? 1 : s <= -1 ? 0 : 0.5 + s * (15 + s * s * (3 * s * s - 10)) / 16;
  }

  /// @param fraction The value of H at that level.
  double slope(double level, double fraction) const
  {
    if (is_logistic)
      return fraction * (1 - fraction) / width;
    const double s = std::clamp(level / width, -1., 1.);
    return 15 / (16 * width) * (1 - s * s) * (1 - s * s);
  }

  /// The integral of H from the air down to this level: the water that stands above a point.
  double water_above(double level) const
  {
    const double s = level / width;
    if (std::abs(s) >= (is_logistic ? tail : 1))
      return std::max(level, 0.);
    if (is_logistic)
      return width * std::log1p(std::exp(s));
    return width * ((s + 1) / 2 + (s * s * (15 + s * s * (s * s - 5)) - 11) / 32);
  }

  double width;
  bool is_logistic;

private:
  /// From so many widths on, the logistic function is 0 or 1 to within rounding.
  static constexpr double tail = 37;
};

/// With one phase, the air carries this share of the upward flux that water would, so that its head
/// is defined.
constexpr double air_mobility = 0.02;

inline double mobility(double water_fraction)
{
  return air_mobility + (1 - air_mobility) * water_fraction;
}
} // namespace anechoic::wave_tank
