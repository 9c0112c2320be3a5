#pragma once

#include "mesh/coarse_mesh.h"

#include <string>

namespace anechoic
{
/// A mesh from deal.II's GridGenerator, with the curved shape of its manifolds. Throws BadValue.
template <int dim>
Region<dim> generate_region(const std::string &name, const std::string &arguments);

/// How many cells the arguments ask for, if they begin with counts; otherwise zero.
double stated_cell_count(const std::string &name, const std::string &arguments, int dim);
} // namespace anechoic
