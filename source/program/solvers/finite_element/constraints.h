#pragma once

#include "solvers/finite_element/boundaries.h"

#include <deal.II/lac/affine_constraints.h>

namespace anechoic::finite_element
{
/// Joins periodic faces and, if @p is_viscous, takes the normal velocity away at walls. All are
/// homogeneous: given velocities are not among them.
template <int dim>
dealii::AffineConstraints<double>
make_constraints(const Space<dim> &space, const Boundaries<dim> &boundaries, bool is_viscous);
} // namespace anechoic::finite_element
