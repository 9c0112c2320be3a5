#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Finds the steady flow through each open side that walls run through, and the outflows among the
/// prescribed boundaries. Records each Flow rate in @p settings.
template <int dim>
void add_steady_profiles(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, Case &settings,
                         Warnings &warnings);
} // namespace anechoic
