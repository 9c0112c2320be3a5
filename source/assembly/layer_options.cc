#include <anechoic/assembly/layer_options.h>

#include <anechoic/absorbers/tuning.h>

namespace anechoic
{
Absorber LayerOptions::absorber(double width, double normal_mach) const
{
  Absorber result{model, width, strength.value_or(0), profile};
  if (!strength && model != LayerModel::none)
    result.strength = strength_for_reflection(
        target_reflection, model == LayerModel::perturbative ? leading_model(family) : model,
        normal_mach);
  result.family = family;
  result.order = order;
  result.corner_term = corner_term;
  return result;
}
} // namespace anechoic
