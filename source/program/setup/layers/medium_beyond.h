#pragma once

#include "setup/layers/layer_plan.h"
#include "setup/medium/medium_survey.h"

namespace anechoic
{
/// Warns if the medium still changes so fast across the sides that its end there makes an echo. No
/// meter sees that one. The layers must be designed, and the @p samples lie on their sides.
template <int dim>
void warn_of_medium_beyond(const LayerPlan<dim> &plan,
                           const std::vector<BoundarySample<dim>> &samples, const Case &settings,
                           Warnings &warnings);
} // namespace anechoic
