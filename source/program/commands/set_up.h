#pragma once

#include "commands/commands.h"
#include "commands/plan.h"

namespace anechoic
{
/// Makes a plan that is ready for its first step, and prints all @p warnings so far.
Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings,
            Console &console);

/// The size, memory, time step and layers of such a plan.
std::string describe(const Plan &plan, const Communicator &communicator);
} // namespace anechoic
