#include "input/ignored_keys.h"

#include "input/keys.h"
#include "support/text.h"

namespace anechoic
{
namespace
{
using KeyNames = std::vector<std::string>;

class IgnoredKeys
{
public:
  explicit IgnoredKeys(Case &asked) : settings(asked)
  {
    Case defaults;
    for (const BoundarySettings &boundary : settings.boundaries)
      defaults.boundaries.emplace_back().name = boundary.name;
    for (const Section &section : sections_of(defaults))
      for (const Key &key : section.keys)
        changed[section.path_of(key)] = key.write();
    for (const Section &section : sections_of(settings))
      for (const Key &key : section.keys)
        if (changed[section.path_of(key)] == key.write())
          changed.erase(section.path_of(key));
  }

  void if_so(bool are_ignored, const std::string &section, const KeyNames &names,
             const std::string &reason)
  {
    for (const std::string &name : names)
      if (const std::string path = join({section, name}, "/");
          are_ignored && changed.erase(path) != 0)
        settings.warn(settings.place(path), "is ignored " + reason + ".");
  }

private:
  Case &settings;
  /// The keys that no warning has named yet, with their defaults.
  std::map<std::string, std::string> changed;
};
} // namespace

void warn_of_ignored_keys(Case &settings)
{
  IgnoredKeys ignored(settings);
  const std::string no_tank = "unless Equations = free surface";
  ignored.if_so(settings.is_water(), "Medium", {"Sound speed"},
                "in water, whose waves go by Gravity and Depth");
  ignored.if_so(settings.equations == Equations::advection, "Medium", {"Sound speed"},
                "by advection, which goes by the Mean flow");
  ignored.if_so(settings.has_one_field(), "Medium", {"Density"},
                "by advection and the wave equation");
  ignored.if_so(!settings.is_water(), "Medium", {"Gravity", "Depth", "Depth file", "Depth scale"},
                "unless Equations = shallow water or free surface");
  ignored.if_so(!settings.is_tank(), "Mesh", {"Elevation range", "Row height"}, no_tank);
  ignored.if_so(!settings.is_water(), "Output", {"Reflection periods"}, "except in water");

  for (const BoundarySettings &boundary : settings.boundaries)
  {
    const std::string section = "Boundaries/" + boundary.name;
    const KeyNames of_memory{"Frequency shift", "PML form",    "Order",
                             "Family",          "Corner term", "Relaxation time"};
    const std::string on_grid = "since this method has no layers";
    const bool has_no_layer =
        !boundary.asks_for_layer() &&
        (!boundary.layer.empty() || boundary.condition != Condition::characteristic);
    ignored.if_so(!settings.is_tank(), section, {"Mass damping"}, no_tank);
    ignored.if_so(settings.is_tank(), section, of_memory, "by the layer of a tank");
    ignored.if_so(settings.is_on_grid(), section,
                  {"Width", "Cells", "Strength", "Profile", "Placement"}, on_grid);
    ignored.if_so(settings.is_on_grid(), section, of_memory, on_grid);
    ignored.if_so(has_no_layer, section, {"Profile", "Placement"},
                  "since this boundary has no layer");
    ignored.if_so(boundary.incoming.file.empty(), section,
                  {"Incoming column", "Incoming start", "Incoming level"},
                  "without an Incoming file");
  }
}
} // namespace anechoic
