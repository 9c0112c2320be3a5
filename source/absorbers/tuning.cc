#include <anechoic/absorbers/tuning.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace anechoic
{
double strength_for_reflection(double reflection, LayerModel model, double normal_mach)
{
  if (!(reflection > 0 && reflection < 1))
    throw std::invalid_argument("A target reflection must lie between 0 and 1.");
  if (!(std::abs(normal_mach) < 1))
    throw std::invalid_argument("No wave returns against a supersonic flow: use no layer there.");

  // A wave is damped for as long as it takes to cross, except that AL2 weights it by its speed.
  const double out = 1 / (1 + normal_mach);
  const double back = 1 / (1 - normal_mach);
  if (model == LayerModel::al2 || model == LayerModel::pade)
    return std::log(1 / reflection) / 2;
  const bool one_way = model == LayerModel::incoming || model == LayerModel::incoming_and_neutral;
  return std::log(1 / reflection) / (one_way ? back : out + back);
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
