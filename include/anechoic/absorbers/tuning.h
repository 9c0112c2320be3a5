#pragma once

#include <anechoic/absorbers/layer_model.h>

#include <algorithm>
#include <cmath>

/// @file
/// Rules for choosing the parameters of a layer.

namespace anechoic
{
/// Returns the strength at which a layer reflects the fraction @p reflection of a wave's amplitude
/// at normal incidence, even with a wall behind it. For a perturbative layer, pass its
/// leading_model(). The @p normal_mach is the mean flow along the outward normal divided by the
/// wave speed. Throws std::invalid_argument unless the reflection lies between 0 and 1 and the
/// normal Mach number between -1 and 1.
double strength_for_reflection(double reflection, LayerModel model = LayerModel::pml,
                               double normal_mach = 0);

/// Returns the frequency shift 0.1 wave_speed / region_size, in 1 / time. This shift stops the slow
/// drift of a PML, and is too small to spoil the absorption of any wave that fits in the region.
double frequency_shift_for_region(double wave_speed, double region_size);

/// Returns, by a rule of thumb, how many cells of this polynomial degree resolve the decay in a
/// layer of this strength.
inline unsigned int cells_for_strength(double strength, unsigned int degree)
{
  return static_cast<unsigned int>(std::clamp(std::ceil(2 * strength / degree), 2., 1e6));
}

/// Returns, by a rule of thumb, the strength beyond which a layer of so many cells reflects more
/// than it absorbs.
inline double largest_resolved_strength(unsigned int cells, unsigned int degree)
{
  return degree * std::max(cells - 0.4, 0.);
}
} // namespace anechoic
