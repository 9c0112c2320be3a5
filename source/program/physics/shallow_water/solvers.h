#pragma once

#include "setup/domain.h"

namespace anechoic::shallow_water
{
template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain);

template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain);
} // namespace anechoic::shallow_water
