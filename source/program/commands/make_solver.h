#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// Builds the mesh and a solver in its initial state. Writes what it chooses for `auto` back into
/// @p settings.
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator);
} // namespace anechoic
