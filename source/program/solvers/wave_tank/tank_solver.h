#pragma once

#include "solvers/solver.h"

namespace anechoic::wave_tank
{
template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator);
} // namespace anechoic::wave_tank
