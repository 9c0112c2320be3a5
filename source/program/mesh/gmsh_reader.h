#pragma once

#include "mesh/coarse_mesh.h"

#include <filesystem>

namespace anechoic
{
/// Reads a Gmsh mesh. If it has any element that is not a quadrilateral or hexahedron, all its
/// elements are split into such. Throws BadValue.
template <int dim>
Region<dim> read_gmsh_region(const std::filesystem::path &file);
} // namespace anechoic
