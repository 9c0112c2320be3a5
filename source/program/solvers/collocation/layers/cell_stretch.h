#pragma once

#include "solvers/collocation/cells/layout.h"

namespace anechoic::collocation
{
/// The gradient of the unsplit PML's displacement at the nodes of a cell.
template <int dim>
std::vector<SmallMatrix<dim>> stretch_in(const Layout<dim> &layout, int cell);

/// What the unsplit PML adds to the velocity at the nodes of a cell, to form the fields that it
/// stores. The list is empty outside that layer.
template <int dim>
std::vector<AcousticState<dim>> stretched_parts(const Layout<dim> &layout, int cell,
                                                const double *values);
} // namespace anechoic::collocation
