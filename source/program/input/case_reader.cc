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
  if (std::vector<Section> found = sections_of(settings, [&](const std::vector<std::string> &known)
                                               { return same_path(known, path); });
      !found.empty())
    return std::move(found[0]);
  if (settings.boundaries.size() + settings.relaxations.size() == most_named_sections)
    throw input_error(
        place, fmt::format("a case may have at most {} boundaries and relaxations. Join some.",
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

/// A new relaxation acts everywhere, so a slip in its name would pass for a setting.
void warn_of_misspelt_relaxation(const Case &settings, const std::vector<std::string> &path,
                                 const Place &place, Warnings &warnings)
{
  std::vector<std::string> names;
  for (const RelaxationSettings &zone : settings.relaxations)
    if (settings.origins.at("Relaxation/" + zone.name) != "--set")
      names.push_back(zone.name);
  if (path.size() != 2 || !same_path({path[0]}, {"Relaxation"}))
    return;
  if (const auto nearest = nearest_name(path[1], names);
      nearest && folded(*nearest) != folded(path[1]))
    warnings.add(place, fmt::format("this adds a new relaxation. Did you mean '{}'?", *nearest));
}

/// The statements that have set each key so far.
using Assignments = std::map<std::string, std::vector<const Statement *>>;

/// A later file may override an earlier one, and the command line overrides all.
void check_repetition(const std::vector<const Statement *> &earlier_ones,
                      const Statement &statement, const Place &place, Warnings &warnings)
{
  if (statement.files.empty())
    return;
  for (const Statement *earlier : earlier_ones)
    if (earlier->files.back() == statement.files.back())
      throw input_error(place, fmt::format("set twice, first at {}. Remove one.", earlier->origin));
  for (const Statement *earlier : earlier_ones)
    if (std::count(statement.files.begin(), statement.files.end(), earlier->files.back()) != 0)
      warnings.add(place,
                   fmt::format("overrides {}. To keep that value, move the 'include' above it.",
                               earlier->origin));
}

void apply(Case &settings, const Statement &statement, Assignments &assignments, Warnings &warnings)
{
  std::vector<std::string> section_path = statement.path;
  if (statement.value)
    section_path.pop_back();
  const Place place{statement.origin + ": " + join(statement.path, "/")};
  if (statement.files.empty())
    warn_of_misspelt_relaxation(settings, section_path, place, warnings);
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
  if (key->path != Key::Path::none && statement.touches_comment && !statement.value->empty())
    throw input_error(
        place,
        "the '#' would cut the path short. Write '\\#' in a name, or a space before a comment.");

  const std::string path = section.path_of(*key);
  check_repetition(assignments[path], statement, place, warnings);
  assignments[path].push_back(&statement);
  settings.origins[path] = statement.origin;
  at_place(place,
           [&]
           {
             key->read(*statement.value,
                       statement.files.empty() ? "" : statement.files.back().parent_path());
           });
}
} // namespace

Case read_case(const std::filesystem::path &file, const std::vector<std::string> &overrides,
               Warnings &warnings)
{
  ScannedCase scanned = scan_prm_file(file);
  for (const std::string &assignment : overrides)
    scanned.statements.push_back(scan_override(assignment));

  Case settings;
  settings.file = file;
  settings.input_files = scanned.files;
  Assignments assignments;
  for (const Statement &statement : scanned.statements)
    apply(settings, statement, assignments, warnings);
  if (scanned.statements.empty())
    warnings.add({file.string()}, "the file sets nothing, so every key has its default.");
  for (const Section &section : sections_of(settings))
    for (const Key &key : section.keys)
      if (key.path == Key::Path::read && !key.write().empty())
        settings.input_files.emplace_back(key.write());
  complete_and_validate(settings, warnings);
  return settings;
}
} // namespace anechoic
