#pragma once

#include <anechoic/absorbers/layer_model.h>

/// @file
/// Rules for the parameters of a layer.

namespace anechoic
{
/// The strength with which a layer returns the fraction @p reflection of a wave at normal
/// incidence, even with a wall behind it. For a perturbative layer, pass its leading_model().
/// @param normal_mach the mean flow along the outward normal over the wave speed, below 1 in size
double strength_for_reflection(double reflection, LayerModel model = LayerModel::pml,
                               double normal_mach = 0);

/// A frequency shift that stops the slow drift of a PML, and is too small to spoil the absorption
/// of any wave that fits in a region of this size.
double frequency_shift_for_region(double wave_speed, double region_size);
} // namespace anechoic
