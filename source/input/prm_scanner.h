#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
/// A `set` line, or a `subsection` line, which has no value.
struct Statement
{
  std::vector<std::string> path; ///< the sections, then the key if there is a value
  std::optional<std::string> value;
  std::string origin;           ///< "pulse.prm:12"
  std::filesystem::path folder; ///< what file names in the value are relative to
};

/// The statements of a file in deal.II's .prm syntax, and of the files that it includes.
/// ParameterHandler cannot do this job: it forgets lines, and knows no sections named by the user.
std::vector<Statement> scan_prm_file(const std::filesystem::path &file);

/// The statement that `--set "Mesh/Refinements=2"` makes.
Statement scan_override(const std::string &assignment);
} // namespace anechoic
