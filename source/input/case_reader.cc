#include "input/case_reader.h"

#include "input/keys.h"
#include "input/prm_scanner.h"
#include "input/validation.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
constexpr std::size_t most_named_sections = 200;

bool same_path(const std::vector<std::string> &a, const std::vector<std::string> &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](const std::string &x, const std::string &y)
                    { return folded(x) == folded(y); });
}

/// Every section that exists, with NAME for those that the user names. The keys are not bound to a
/// live case.
std::vector<Section> known_sections()
{
  static Case example;
  example.boundaries.resize(1);
  example.boundaries[0].name = "NAME";
  example.relaxations.resize(1);
  example.relaxations[0].name = "NAME";
  return sections_of(example);
}

std::string advice_for_section(const std::vector<std::string> &path)
{
  std::vector<std::string> names;
  for (const Section &section : known_sections())
    if (!section.path.empty())
      names.push_back(section.path[0]);
  const std::optional<std::string> nearest = nearest_name(path.back(), names);
  if (nearest && path.size() == 1)
    return fmt::format("Did you mean '{}'?", *nearest);
  if (nearest)
    return fmt::format("'{}' belongs at the top level; is an 'end' missing above?", *nearest);
  return fmt::format("The sections are {}.", join(names, ", "));
}

std::string advice_for_key(const std::string &name, const std::vector<Key> &keys_here)
{
  std::vector<std::string> homes;
  for (const Section &section : known_sections())
    for (const Key &key : section.keys)
      if (folded(key.name) == folded(name))
        homes.push_back(section.path.empty() ? "at the top level"
                                             : "in subsection " + join(section.path, "/"));
  if (!homes.empty())
    return fmt::format("It belongs {}.", join(homes, " or "));

  std::vector<std::string> names;
  names.reserve(keys_here.size());
  for (const Key &key : keys_here)
    names.push_back(key.name);
  if (const std::optional<std::string> nearest = nearest_name(name, names))
    return fmt::format("Did you mean '{}'?", *nearest);
  return names.empty() ? "Keys go in a named subsection of this one."
                       : fmt::format("The keys here are {}.", join(names, ", "));
}

Section find_section(Case &settings, const std::vector<std::string> &path, const Place &place)
{
  if (same_path(path, {"Boundaries"}))
    return {{"Boundaries"}, {}};
  if (same_path(path, {"Relaxation"}))
    return {{"Relaxation"}, {}};
  for (Section &section : sections_of(settings))
    if (same_path(section.path, path))
      return std::move(section);
  if (settings.boundaries.size() + settings.relaxations.size() == most_named_sections)
    throw input_error(place,
                      fmt::format("a case may have {} boundaries and relaxations. Join some.",
                                  most_named_sections));
  if (path.size() == 2 && same_path({path[0]}, {"Relaxation"}))
    settings.relaxations.emplace_back().name = path[1];
  else if (path.size() == 2 && same_path({path[0]}, {"Boundaries"}))
    settings.boundaries.emplace_back().name = path[1];
  else
    throw input_error(place, fmt::format("there is no section '{}'. {}", join(path, "/"),
                                         advice_for_section(path)));
  return find_section(settings, path, place);
}

std::string file_of(const std::string &origin)
{
  return origin.substr(0, origin.rfind(':'));
}

void apply(Case &settings, const Statement &statement)
{
  std::vector<std::string> section_path = statement.path;
  if (statement.value)
    section_path.pop_back();
  const Place place{statement.origin + ": " + join(statement.path, "/")};
  const Section section = find_section(settings, section_path, place);
  settings.origins.emplace(join(section.path, "/"), statement.origin);
  if (!statement.value)
    return;

  const std::string &name = statement.path.back();
  const auto key =
      std::find_if(section.keys.begin(), section.keys.end(),
                   [&](const Key &known) { return folded(known.name) == folded(name); });
  if (key == section.keys.end())
    throw input_error(place, "unknown key. " + advice_for_key(name, section.keys));

  // A file may override one that it includes, and the command line overrides both.
  std::string &origin =
      settings
          .origins[section.path.empty() ? key->name : join(section.path, "/") + "/" + key->name];
  if (statement.origin != "--set" && file_of(origin) == file_of(statement.origin))
    throw input_error(place, fmt::format("set twice, first at {}. Remove one.", origin));
  origin = statement.origin;
  at_place(place, [&] { key->read(*statement.value, statement.folder); });
}
} // namespace

Case read_case(const std::filesystem::path &file, const std::vector<std::string> &overrides)
{
  Case settings;
  settings.file = file;
  const std::vector<Statement> statements = scan_prm_file(file);
  for (const Statement &statement : statements)
    apply(settings, statement);
  for (const std::string &assignment : overrides)
    apply(settings, scan_override(assignment));
  if (statements.empty() && overrides.empty())
    settings.warn({file.string()}, "the file sets nothing, so every key has its default.");
  complete_and_validate(settings);
  return settings;
}
} // namespace anechoic
