#include "output/own_input.h"

#include "output/observer.h"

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
  std::vector<std::string> names{"parameters.prm"};
  for (const auto &[name, kind] : output_kinds())
    names.insert(names.end(), kind.files.begin(), kind.files.end());
  for (const std::string &name : names)
    if (const std::filesystem::path file = settings.output.directory / name;
        is_input(file, settings) && !(is_resumed && name == "parameters.prm"))
      throw input_error(
          settings.place("Output/Directory"),
          fmt::format(
              "the run would write over its own input, '{}'. Choose another folder with --output.",
              file.string()));
}
} // namespace anechoic
