#include "output/own_input.h"

#include <fmt/format.h>

namespace anechoic
{
bool is_input(const std::filesystem::path &file, const Case &settings)
{
  std::error_code ignored;
  return std::any_of(settings.input_files.begin(), settings.input_files.end(),
                     [&](const std::filesystem::path &input)
                     { return std::filesystem::equivalent(file, input, ignored); });
}

void require_input_is_safe(const Case &settings, bool is_resumed)
{
  for (const std::string name : {"parameters.prm", "probes.csv", "energy.csv", "forces.csv"})
    if (const std::filesystem::path file = settings.output.directory / name;
        is_input(file, settings) && !(is_resumed && name == "parameters.prm"))
      throw input_error(
          settings.place("Output/Directory"),
          fmt::format(
              "the run would write over its own input, '{}'. Choose another folder with --output.",
              file.string()));
}
} // namespace anechoic
