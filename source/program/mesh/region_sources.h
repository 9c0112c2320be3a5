#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

#include <filesystem>
#include <string>

namespace anechoic
{
/// The box of the Mesh section. Factors of two in its cell counts become refinements, which p4est
/// does in parallel.
template <int dim>
Region<dim> make_box(const MeshSettings &settings);

/// A mesh from deal.II's GridGenerator, with the curved shape of its manifolds. Throws BadValue.
template <int dim>
Region<dim> generate_region(const std::string &name, const std::string &arguments);

/// How many cells the arguments ask for, if they begin with counts; otherwise zero.
double stated_cell_count(const std::string &name, const std::string &arguments, int dim);

/// Reads a Gmsh, SU2, ADCIRC or Abaqus mesh. If it has any element that is not a quadrilateral or
/// hexahedron, all its elements are split into such. Throws BadValue.
template <int dim>
Region<dim> read_region(const std::filesystem::path &file);
} // namespace anechoic
