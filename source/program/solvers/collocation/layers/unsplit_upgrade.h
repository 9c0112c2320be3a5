#pragma once

#include "solvers/collocation/cells/layout.h"

namespace anechoic::collocation
{
/// Converts the auxiliary fields of the unsplit PML in @p values, as a checkpoint of version 1
/// holds them, to those of the library's ConvexPml. Both describe the same solution.
template <int dim>
void upgrade_unsplit_memory(const Layout<dim> &layout, double *values);
} // namespace anechoic::collocation
