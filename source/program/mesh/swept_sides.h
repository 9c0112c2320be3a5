#pragma once

#include "input/case.h"
#include "mesh/sides.h"

namespace anechoic
{
/// Replaces those @p sides on which a layer along the normals would not be matched by the library's
/// swept ones, as far as the boundary is convex and the case allows it.
/// @param interfaces the faces inside the mesh across which the medium jumps, from both cells
template <int dim>
void sweep_convex_sides(CoarseMesh<dim> &mesh, std::vector<Side<dim>> &sides,
                        const std::vector<FaceIndex> &interfaces, const Case &settings);
} // namespace anechoic
