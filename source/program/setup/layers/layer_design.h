#pragma once

#include "setup/layers/layer_request.h"

namespace anechoic
{
/// Gives the layers of @p plan, whose kinds are chosen, their sizes, strengths and frequency shift.
/// Leaves out those that are not needed, predicts the rest, and warns where they miss their target.
template <int dim>
void design_layers(const CoarseMesh<dim> &mesh, LayerPlan<dim> &plan,
                   const std::vector<LayerRequest> &requests, const Case &settings,
                   Warnings &warnings);
} // namespace anechoic
