#pragma once

#include "input/case.h"
#include "input/formats.h"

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
  /// Whether a resumed run may give the key another value.
  bool may_change = false;
  /// The names of the equations that read the key; empty if all do.
  std::vector<std::string> equations{};
  /// If not empty, other equations refuse the key with this message, and do not merely warn.
  std::string refusal{};
  /// If not empty, a checkpoint from before the key existed resumes with this value.
  std::string former_value{};
};

inline bool is_read_by(const Key &key, const Equation &equation)
{
  return key.equations.empty() ||
         std::count(key.equations.begin(), key.equations.end(), equation.name) != 0;
}

template <typename T>
Format<PerSide<T>> per_side(const Format<T> &format)
{
  return formats::or_word(
      formats::list(format, ',', format.description + "; or a list with one for each side"), "auto",
      {});
}

Format<PerSide<double>> numbers_per_side(const Format<double> &number);

template <typename T>
Key key(const std::string &name, T &member, const Format<T> &format, const std::string &description)
{
  return {name, format.description, description,
          [&member, format](const std::string &text, const std::filesystem::path &)
          { member = format.parse(text); },
          [&member, format] { return format.print(member); }};
}

inline Key path_key(const std::string &name, std::filesystem::path &member,
                    const std::string &description, Key::Path use = Key::Path::read)
{
  return {name,
          "a path",
          description,
          [&member](const std::string &text, const std::filesystem::path &folder)
          { member = text.empty() ? "" : std::filesystem::absolute(folder / text); },
          [&member] { return member.string(); },
          use};
}

inline Key changeable(Key key)
{
  key.may_change = true;
  return key;
}

inline Key formerly(const std::string &value, Key key)
{
  key.former_value = value;
  return key;
}

/// Keys that an equation or an output declares in its own folder. They follow the section's other
/// keys, sorted by name.
struct OwnKeys
{
  std::string section;
  /// Binds the keys to a case. The boundary is null unless the section is "Boundaries".
  std::function<std::vector<Key>(Case &, BoundarySettings *)> bind;
  std::vector<std::string> equations{}; ///< As in Key.
  std::string refusal{};                ///< As in Key.
};

/// Call this to initialise a constant.
bool register_keys(const std::vector<OwnKeys> &keys);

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
