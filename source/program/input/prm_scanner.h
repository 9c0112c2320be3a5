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
  std::string origin; ///< "pulse.prm:12"
  /// The case file, and each included one down to that of the statement; none for `--set`.
  std::vector<std::filesystem::path> files;
  /// Whether a comment follows with no space before it.
  bool touches_comment = false;
};

struct ScannedCase
{
  std::vector<Statement> statements;
  std::vector<std::filesystem::path> files;
};

/// The statements of a file in deal.II's .prm syntax, and of the files that it includes.
/// ParameterHandler cannot do this job: it forgets lines, and knows no sections named by the user.
ScannedCase scan_prm_file(const std::filesystem::path &file);

/// The statement that `--set "Mesh/Refinements=2"` makes.
Statement scan_override(const std::string &assignment);
} // namespace anechoic
