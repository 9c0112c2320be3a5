#pragma once

#include "commands/plan.h"

namespace anechoic
{
/// Finds the highest frequency that the mesh and the time step of @p plan carry. Warns of data that
/// they, or the equations, cannot carry. All ranks call this together.
/// @param plan with its times resolved
void check_limits(Plan &plan, const Communicator &communicator, Warnings &warnings);
} // namespace anechoic
