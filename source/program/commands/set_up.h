#pragma once

#include "commands/commands.h"
#include "commands/plan.h"
#include "output/observer.h"
#include "solvers/solver.h"

namespace anechoic
{
/// Makes a plan that is ready for its first step. All ranks call this together.
Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings);

/// The same, with a sign of life if it takes long. Prints all @p warnings so far.
Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings,
            Console &console);

/// The size, memory, time step, layers and resolution of such a plan.
std::string describe(const Plan &plan, const Communicator &communicator);

/// The automatic step is only an estimate. If an explicit solver is given a longer one, this tries
/// it on noise, and refuses it if that grows.
/// @param settings with their times resolved
void require_stable_step(const Case &settings, const SolverFacts &facts,
                         const Communicator &communicator);

/// The outputs that the plan asks for, in the order in which they store their state. They refer to
/// the @p plan, and have written nothing yet.
std::vector<std::unique_ptr<Observer>>
make_observers(const Plan &plan, const Communicator &communicator, Warnings &warnings);
} // namespace anechoic
