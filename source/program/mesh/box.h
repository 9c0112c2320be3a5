#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// The box of the Mesh section. Factors of two in its cell counts become refinements, which p4est
/// does in parallel.
template <int dim>
Region<dim> make_box(const MeshSettings &settings);
} // namespace anechoic
