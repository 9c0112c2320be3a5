#pragma once

#include "input/case.h"
#include "output/console.h"
#include "setup/reflection_table.h"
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

/// With the command line's overrides. All ranks call this together.
Case read_case(const CaseArguments &arguments, const Communicator &communicator,
               Warnings &warnings);

enum class Start
{
  fresh,
  overwrite, ///< even over the checkpoint of an unfinished run
  resume
};

void run_command(const CaseArguments &arguments, Start start, const Communicator &communicator,
                 Console &console);

/// Does all that a run does before its first step, and writes nothing.
void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console);

/// Predicts the reflection of each boundary by angle and frequency.
void reflect_command(const CaseArguments &arguments, const ReflectionQuery &query,
                     const Communicator &communicator, Console &console);

/// Runs the case again and again with the echo meter, and writes the cheapest layers that meet its
/// targets to parameters.prm.
void tune_command(const CaseArguments &arguments, const Communicator &communicator,
                  Console &console);

/// Measures the error against a wider domain, on the case's mesh and so many finer ones.
void compare_command(const CaseArguments &arguments, int refinements,
                     const Communicator &communicator, Console &console);
} // namespace anechoic
