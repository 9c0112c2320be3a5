#include <anechoic/absorbers/tuning.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace anechoic
{
double strength_for_reflection(double reflection, double normal_mach, int damped_passes)
{
  if (!(reflection > 0 && reflection < 1))
    throw std::invalid_argument("A target reflection must lie between 0 and 1.");
  if (!(std::abs(normal_mach) < 1))
    throw std::invalid_argument("No wave returns against a supersonic flow: use no layer there.");
  if (damped_passes != 1 && damped_passes != 2)
    throw std::invalid_argument("A layer damps a reflected wave once or twice.");
  return (1 - normal_mach * normal_mach) * std::log(1 / reflection) / damped_passes;
}

unsigned int cells_for_strength(double strength, unsigned int degree)
{
  if (!(strength >= 0 && strength < 1e6) || degree == 0)
    throw std::invalid_argument("The strength must lie in [0, 1e6), and the degree be positive.");
  return std::max(2U, static_cast<unsigned int>(std::ceil(2 * strength / degree)));
}

double largest_resolved_strength(unsigned int cells, unsigned int degree)
{
  return degree * std::max(cells - 0.4, 0.);
}

double frequency_shift_for_region(double wave_speed, double region_size)
{
  if (!(wave_speed > 0) || !(region_size > 0))
    throw std::invalid_argument("The wave speed and the size of the region must be positive.");
  return 0.1 * wave_speed / region_size;
}
} // namespace anechoic
