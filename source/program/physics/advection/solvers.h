#pragma once

#include "input/equation.h"

namespace anechoic::advection
{
std::unique_ptr<Solver> make_difference_solver(const SolverInput &input);
} // namespace anechoic::advection
