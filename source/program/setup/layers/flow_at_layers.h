#pragma once

#include "setup/layers/layer_plan.h"
#include "setup/medium/medium_survey.h"

/// @file
/// What the unsplit PML needs to know of a mean flow.

namespace anechoic
{
/// Whether the initial velocity, the force or an incoming wave of a case in a flow has vorticity.
/// The plan must have its sides.
template <int dim>
bool has_vortical_data(const LayerPlan<dim> &plan, const Case &settings);

/// Sets the local flow of each side, from the @p samples on the sides.
template <int dim>
void find_local_flows(LayerPlan<dim> &plan, const std::vector<BoundarySample<dim>> &samples);

/// Gives the designed layers their Mach vectors and time shifts, and any buffer that vortices need.
/// @param samples those on the sides; none if the medium is uniform
template <int dim>
void fit_layers_to_flow(LayerPlan<dim> &plan, const std::vector<BoundarySample<dim>> &samples,
                        int buffer_cells, const Case &settings);
} // namespace anechoic
