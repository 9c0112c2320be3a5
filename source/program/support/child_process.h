#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
/// What @p work returns in a silent copy of this process, where it can do no harm. Empty if it
/// throws, crashes, or takes over @p processor_seconds. The work must not communicate.
std::optional<std::string> result_in_child_process(const std::function<std::string()> &work,
                                                   double processor_seconds);

struct ProgramResult
{
  bool has_succeeded;
  std::string output;
  std::string errors;
};

/// Runs the program that the first of the @p words names, without a shell. Empty if there is no
/// such program.
/// @param scratch a folder for what it prints
std::optional<ProgramResult> run_other_program(std::vector<std::string> words,
                                               const std::filesystem::path &scratch);
} // namespace anechoic
