#pragma once

#include "setup/domain.h"

namespace anechoic::compressible
{
template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain);
} // namespace anechoic::compressible
