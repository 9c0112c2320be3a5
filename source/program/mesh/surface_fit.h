#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>
#include <vector>

namespace anechoic
{
/// The plane that @p faces lie in, or the circle or sphere that they follow with the mesh inside.
template <int dim>
std::optional<LayerSurface<dim>> fit_surface(const CoarseMesh<dim> &mesh,
                                             const std::vector<FaceIndex> &faces);
} // namespace anechoic
