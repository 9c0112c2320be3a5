#include "commands/case_identity.h"

#include "input/keys.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
std::string value_of(const Key &key)
{
  std::string value = key.write();
  if (key.path != Key::Path::read || value.empty())
    return value;
  const Checksum content = checksum_of(value);
  return fmt::format("a file of {} bytes with the checksum {:08x}", content.length, content.crc);
}

Error different_case(const Place &place, const std::string &difference)
{
  return input_error(place, fmt::format("{}, so the checkpoint is from a different case. Undo the "
                                        "change, or start again with --overwrite.",
                                        difference));
}
} // namespace

KeyValues key_values(Case settings)
{
  KeyValues values;
  for (const Section &section : sections_of(settings))
    for (const Key &key : section.keys)
      values[section.path_of(key)] = value_of(key);
  return values;
}

void adopt_choices(Case &settings, const Manifest &manifest)
{
  KeyValues unseen = manifest.asked_keys;
  for (const Section &section : sections_of(settings))
  {
    const std::size_t n_unseen = unseen.size();
    for (const Key &key : section.keys)
    {
      const std::string path = section.path_of(key);
      // A key that a later version has added must have its default.
      if (unseen.erase(path) == 0)
      {
        // A resumed run has written that default into its parameters.prm.
        const auto written = manifest.resolved_keys.find(path);
        const bool is_unchanged =
            written != manifest.resolved_keys.end() && written->second == value_of(key);
        if (settings.origins.count(path) != 0 && !key.may_change && !is_unchanged)
          throw different_case(settings.place(path), "was not set in the first run");
        if (!key.former_value.empty() && is_read_by(key, *settings.equation))
          key.read(key.former_value, {});
        continue;
      }
      const std::string value = value_of(key);
      const std::string &asked = manifest.asked_keys.at(path);
      const std::string &resolved = manifest.resolved_keys.at(path);
      if (value != asked && value != resolved && !key.may_change)
        throw different_case(settings.place(path),
                             fmt::format("is '{:.80}', but was '{:.80}'", value, asked));
      if (value != resolved &&
          (!key.may_change ||
           (value == "auto" && section.path == std::vector<std::string>{"Discretization"})))
        at_place(settings.place(path), [&] { key.read(resolved, {}); });
    }
    if (unseen.size() == n_unseen && section.path.size() == 2)
      throw different_case(settings.place(join(section.path, "/")), "is new");
  }
  if (!unseen.empty())
    throw different_case(settings.place(unseen.begin()->first), "is missing");
  // A meter cannot start in the middle of a run.
  const auto meter = manifest.resolved_keys.find("Output/Echo meter");
  settings.output.echo_meter = settings.output.echo_meter != false &&
                               meter != manifest.resolved_keys.end() && meter->second == "true";
  if (settings.end_time < manifest.time * (1 - 1e-12))
    throw input_error(settings.place("End time"),
                      fmt::format("the checkpoint is at t = {:g} already. Set a later time, or "
                                  "start again with --overwrite.",
                                  manifest.time));
}
} // namespace anechoic
