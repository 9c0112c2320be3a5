#pragma once

#include "setup/domain.h"

namespace anechoic::low_mach
{
template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain);
} // namespace anechoic::low_mach
