#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

/// @file
/// What a case needs to know of its walls and of the space beyond its open faces. Each function
/// writes its findings into the plan's settings, and takes the region before it has layers.

namespace anechoic
{
/// Fits the walls that absorb. A reference keeps the walls of its case.
template <int dim>
void fit_walls(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings);

/// Finds the walls that reflect or shade the incoming waves before these reach the region.
template <int dim>
void survey_incoming_waves(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings);

/// Chooses the surface of the far field, and the planes that close it.
template <int dim>
void plan_far_field(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings);
} // namespace anechoic
