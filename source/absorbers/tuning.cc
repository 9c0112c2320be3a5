#include <anechoic/absorbers/tuning.h>

#include <cmath>
#include <stdexcept>

namespace anechoic
{
double strength_for_reflection(double reflection, LayerModel model, double normal_mach)
{
  if (!(reflection > 0 && reflection < 1))
    throw std::invalid_argument("A target reflection must lie between 0 and 1.");
  if (!(std::abs(normal_mach) < 1))
    throw std::invalid_argument("The flow across the layer is sonic or supersonic, so no wave can "
                                "return. Use no layer on that side.");

  // A wave is damped for as long as it takes to cross, except that AL2 weights it by its speed.
  const double out = 1 / (1 + normal_mach);
  const double back = 1 / (1 - normal_mach);
  const double decay = std::log(1 / reflection);
  switch (model)
  {
    case LayerModel::al2:
    case LayerModel::pade:
      return decay / 2;
    case LayerModel::incoming:
    case LayerModel::incoming_and_neutral:
      return decay / back;
    case LayerModel::slab:
      return decay / (2 * back);
    case LayerModel::none:
    case LayerModel::pml:
    case LayerModel::alhc:
      return decay / (out + back);
    case LayerModel::perturbative:
      break;
  }
  throw std::invalid_argument(
      "For a perturbative layer, pass its leading_model() to strength_for_reflection().");
}

double frequency_shift_for_region(double wave_speed, double region_size)
{
  if (!(wave_speed > 0) || !(region_size > 0))
    throw std::invalid_argument("The wave speed and the size of the region must be positive.");
  return 0.1 * wave_speed / region_size;
}
} // namespace anechoic
