#pragma once

#include "output/console.h"
#include "support/communicator.h"

#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
/// What the command line says about a case.
struct CaseArguments
{
  std::string file;
  std::optional<std::string> output;
  std::vector<std::string> overrides;
};

void run_command(const CaseArguments &arguments, const Communicator &communicator,
                 Console &console);

/// Does all that a run does before its first step, and writes nothing.
void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console);
} // namespace anechoic
