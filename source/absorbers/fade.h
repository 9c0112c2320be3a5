#pragma once

#include <anechoic/absorbers/absorber.h>

#include <algorithm>

namespace anechoic
{
/// The weight of a nonlinear flux, and its derivative by the depth.
struct FadeWeight
{
  double value;
  double slope;
};

/// A vortex radiates in proportion to the weight's curvature, which this shape keeps low. The fade
/// must end before the damping is strong, or a cross-flow grows in the layer.
inline FadeWeight fade_weight(double depth, const Absorber &absorber)
{
  const double length = absorber.buffer + absorber.width / 2;
  const double s = std::clamp(depth / length, 0., 1.);
  const double root = 1 - s * s * s;
  return {root * root, -6 * root * s * s / length};
}
} // namespace anechoic
