#pragma once

#include "solvers/collocation/cells/cell_operator.h"

namespace anechoic::collocation
{
/// The shallow-water equations in the cells of one group.
template <int dim>
std::unique_ptr<CellOperator> make_water_operator(const Layout<dim> &layout, const Group &group,
                                                  const Case &settings);
} // namespace anechoic::collocation
