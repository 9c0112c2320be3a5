#pragma once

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
} // namespace anechoic
