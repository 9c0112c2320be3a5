#pragma once

#include "solvers/solver.h"

namespace anechoic::collocation
{
template <int dim>
std::unique_ptr<Solver> make_water_solver(Case &settings, const Communicator &communicator);
} // namespace anechoic::collocation
