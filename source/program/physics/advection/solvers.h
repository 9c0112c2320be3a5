#pragma once

#include "input/equation.h"

namespace anechoic::advection
{
std::unique_ptr<Solver> make_explicit_solver(const SolverInput &input);
} // namespace anechoic::advection
