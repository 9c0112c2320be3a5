#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// Refuses conditions that contradict the mean flow, or are unstable in it. The faces must be
/// claimed.
template <int dim>
void check_conditions_against_flow(const CoarseMesh<dim> &mesh, const Case &settings,
                                   Warnings &warnings);
} // namespace anechoic
