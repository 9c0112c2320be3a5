#pragma once

#include "layers/layer_plan.h"

namespace anechoic
{
/// Grows the layers that lie outside, and marks the cells of those that lie inside. Pending
/// refinements that would not leave the planned number of cells across a layer are done first.
template <int dim>
void build_layers(CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, const Case &settings);
} // namespace anechoic
