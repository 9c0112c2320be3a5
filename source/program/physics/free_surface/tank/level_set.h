#pragma once

#include <algorithm>

namespace anechoic::wave_tank
{
/// The water fraction H of the level set, which is the head less the height: positive in water, and
/// near the distance from the surface.
struct SmoothStep
{
  double operator()(double level) const
  {
    const double s = std::clamp(level / half_width, -1., 1.);
    return 0.5 + s * (15 + s * s * (3 * s * s - 10)) / 16;
  }

  double slope(double level) const
  {
    const double s = std::clamp(level / half_width, -1., 1.);
    return 15 / (16 * half_width) * (1 - s * s) * (1 - s * s);
  }

  double half_width;
};

/// The air carries this share of the upward flux that water would, so that its head is defined.
constexpr double air_mobility = 0.02;

inline double mobility(double water_fraction)
{
  return air_mobility + (1 - air_mobility) * water_fraction;
}
} // namespace anechoic::wave_tank
