#pragma once

#include "setup/layers/design_brief.h"

namespace anechoic
{
/// Predicts the echo of each side over the whole run, records it in @p plan, and warns where a
/// layer misses its target.
template <int dim>
void judge_layers(DesignBrief<dim> &brief, LayerPlan<dim> &plan, const Case &settings,
                  Warnings &warnings);
} // namespace anechoic
