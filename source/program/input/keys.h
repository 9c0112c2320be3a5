#pragma once

#include "input/case.h"

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace anechoic
{
/// A key of the parameter file, bound to the member of a Case that holds its value. Reading,
/// writing and the reference all come from these.
struct Key
{
  std::string name;
  std::string values;
  std::string description;
  /// Takes the text and the folder that file names in it are relative to. Throws BadValue.
  std::function<void(const std::string &, const std::filesystem::path &)> read;
  std::function<std::string()> write;

  enum class Path
  {
    none,
    read,
    written
  };
  /// Whether the value is a path, and what the program does there.
  Path path = Path::none;
};

struct Section
{
  std::vector<std::string> path; ///< empty for the top level
  std::vector<Key> keys;

  /// "Mesh/Cells"
  std::string path_of(const Key &key) const;
};

/// The sections of @p settings, with one for each of its boundaries. They refer to its members.
/// @param is_wanted selects some by their paths
std::vector<Section>
sections_of(Case &settings,
            const std::function<bool(const std::vector<std::string> &)> &is_wanted = {});

std::string name_of(Condition condition);
std::string name_of(LayerModel kind);
std::string name_of(PmlForm form);
} // namespace anechoic
