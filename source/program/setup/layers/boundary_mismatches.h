#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Warns of walls that a layer would bend, and of incoming waves that are incomplete. The layers
/// must not yet be grown.
template <int dim>
void warn_of_mismatched_boundaries(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                                   const Case &settings, Warnings &warnings);
} // namespace anechoic
