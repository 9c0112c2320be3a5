#pragma once

#include "commands/commands.h"
#include "solvers/solver.h"

namespace anechoic
{
/// A case that is ready for its first step.
struct PreparedCase
{
  Case settings;
  std::unique_ptr<Solver> solver;
  std::string description;
};

/// Prints the warnings.
std::unique_ptr<PreparedCase> set_up(Case settings, const Communicator &communicator,
                                     Console &console);
} // namespace anechoic
