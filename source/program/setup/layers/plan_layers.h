#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Finds the sides of the mesh, whose faces must be claimed, and decides their layers. Refuses
/// what has no stable form, and writes every choice back into @p settings.
template <int dim>
LayerPlan<dim> plan_layers(CoarseMesh<dim> &mesh, Case &settings);
} // namespace anechoic
