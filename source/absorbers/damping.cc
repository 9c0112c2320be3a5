#include <anechoic/absorbers/damping.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace anechoic
{
Damping::Damping(double width, double strength, double wave_speed, DampingProfile profile)
    : layer_width(width), exponent(static_cast<int>(profile)),
      back_rate((exponent + 1) * strength * wave_speed / width)
{
  if (!(width > 0) || !(wave_speed > 0) || !(strength >= 0) || !std::isfinite(back_rate))
    throw std::invalid_argument(
        "Damping needs a positive width and wave speed, and a strength that is not negative.");
}

double Damping::rate(double depth) const
{
  return depth < 0 ? 0 : back_rate * std::pow(std::min(depth / layer_width, 1.), exponent);
}

double Damping::integral(double depth) const
{
  const double within = std::clamp(depth, 0., layer_width);
  return rate(within) * within / (exponent + 1) + back_rate * std::max(depth - layer_width, 0.);
}
} // namespace anechoic
