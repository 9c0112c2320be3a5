#pragma once

#include "mesh/layer_plan.h"

/// @file
/// Boundaries that would give a plausible but wrong answer. The faces must be claimed, and the
/// layers not yet grown.

namespace anechoic
{
/// Refuses conditions that contradict the mean flow, or are unstable in it.
template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, Case &settings);

/// Warns of walls that a layer would bend, and of incoming waves that are incomplete.
template <int dim>
void warn_of_mismatched_boundaries(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan,
                                   Case &settings);
} // namespace anechoic
