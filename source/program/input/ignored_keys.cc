#include "input/validation.h"

#include "input/keys.h"
#include "support/text.h"

namespace anechoic
{
namespace
{
/// Calls visit(path, key) for each key that differs from its default.
void for_each_changed_key(Case settings,
                          const std::function<void(const std::string &, const Key &)> &visit)
{
  Case defaults;
  for (const BoundarySettings &boundary : settings.boundaries)
    defaults.boundaries.emplace_back().name = boundary.name;
  std::map<std::string, std::string> values;
  for (const Section &section : sections_of(defaults))
    for (const Key &key : section.keys)
      values[section.path_of(key)] = key.write();
  for (const Section &section : sections_of(settings))
    for (const Key &key : section.keys)
      if (values[section.path_of(key)] != key.write())
        visit(section.path_of(key), key);
}
} // namespace

void refuse_foreign_keys(const Case &settings)
{
  for_each_changed_key(settings,
                       [&](const std::string &path, const Key &key)
                       {
                         refuse_if(!is_read_by(key, *settings.equation) && !key.refusal.empty() &&
                                       key.write() != "none",
                                   settings.place(path), key.refusal);
                       });
}

void warn_of_ignored_keys(const Case &settings, Warnings &warnings)
{
  std::set<std::string> changed;
  for_each_changed_key(
      settings,
      [&](const std::string &path, const Key &key)
      {
        if (is_read_by(key, *settings.equation))
          changed.insert(path);
        else if (key.refusal.empty())
          warnings.add(settings.place(path),
                       "is ignored unless Equations = " + join(key.equations, " or ") + ".");
      });
  const auto ignore_if = [&](bool is_so, const std::string &section,
                             const std::vector<std::string> &names, const std::string &reason)
  {
    for (const std::string &name : names)
      if (const std::string path = join({section, name}, "/"); is_so && changed.erase(path) != 0)
        warnings.add(settings.place(path), "is ignored " + reason + ".");
  };
  for (const auto &[section, names, reason] : settings.equation->ignored_keys)
    ignore_if(true, section, names, reason);

  for (const BoundarySettings &boundary : settings.boundaries)
  {
    const std::string section = "Boundaries/" + boundary.name;
    const std::vector<std::string> of_memory{"Frequency shift", "PML form",    "Order",
                                             "Family",          "Corner term", "Relaxation time",
                                             "Second integral"};
    const std::string on_grid = "since this method has no layers";
    const bool has_no_layer =
        !boundary.asks_for_layer() &&
        (!boundary.layer.empty() || boundary.condition != Condition::characteristic);
    ignore_if(settings.equation->rules.has_own_layers, section, of_memory,
              "by the layer of these equations");
    ignore_if(settings.is_on_grid(), section,
              {"Width", "Cells", "Strength", "Profile", "Placement", "Extrusion"}, on_grid);
    ignore_if(settings.is_on_grid(), section, of_memory, on_grid);
    ignore_if(has_no_layer, section, {"Profile", "Placement"}, "since this boundary has no layer");
    ignore_if(has_no_layer && boundary.vortex_radius != never, section,
              {"Vortex radius", "Buffer width", "Buffer cells"},
              "since this boundary has no layer");
    ignore_if(!boundary.is_open(), section, {"Flow rate"}, "since this boundary is closed");
    ignore_if(!boundary.takes_steady_profile, section, {"Flow rate"},
              "with Steady profile = false");
    ignore_if(!boundary.stands_for_open_space() && boundary.has_target, section,
              {"Target reflection"}, "since this boundary is closed, and has no layer");
    ignore_if(boundary.incoming.file.empty(), section,
              {"Incoming column", "Incoming time column", "Incoming start", "Incoming level",
               "Incoming scale", "Incoming time scale", "Missing value"},
              "without an Incoming file");
  }
}
} // namespace anechoic
