#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/relaxations.h"

namespace anechoic::collocation
{
/// The storage of @p layout must be assigned. A station on a face acts in each cell that has it.
template <int dim>
RelaxationNodes<dim>
relaxation_nodes(const Layout<dim> &layout, const SolverInput &input,
                 const std::function<double(int cell, int node)> &level_at = {});
} // namespace anechoic::collocation
