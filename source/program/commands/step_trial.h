#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// The automatic step is only an estimate. If an explicit solver is given a longer one, this tries
/// it on noise, and refuses it if that grows.
/// @param settings with their times resolved
void require_stable_step(const Case &settings, const SolverFacts &facts,
                         const Communicator &communicator);
} // namespace anechoic
