#pragma once

#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// Decides in which layers of @p plan the nonlinear terms fade out, and puts a buffer in front of
/// those through which vortices leave.
template <int dim>
void add_vortex_buffers(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan, const Case &settings,
                        Warnings &warnings);
} // namespace anechoic
