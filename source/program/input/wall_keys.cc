#include "input/topic_checks.h"

#include "input/keys.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
std::vector<Key> wall_keys(Case & /*settings*/, BoundarySettings *boundary)
{
  using namespace formats;
  WallSettings &wall = boundary->wall;
  return {
      key("Impedance", wall.impedance, optional(positive(), ""),
          "The real impedance of a wall with Condition = impedance, over rho c."),
      key("Reflection coefficient", wall.reflection,
          optional(number("a number from -1 to 1", [](double x) { return std::abs(x) <= 1; }), ""),
          "The share of the amplitude that an impedance wall or a quay reflects at normal "
          "incidence."),
      key("Absorption coefficient", wall.absorption,
          optional(number("a number from 0 to 1", [](double x) { return x >= 0 && x <= 1; }), ""),
          "The share of the energy that an impedance wall absorbs at normal incidence."),
      key("Flow resistivity", wall.flow_resistivity, optional(positive(), ""),
          "The flow resistivity of a porous wall or ground, in Pa s / m^2, for Miki's model. The "
          "case must be in SI units."),
      key("Thickness", wall.thickness, optional(positive(), ""),
          "The thickness of the porous layer on its rigid back. Without it, the layer is a "
          "half-space."),
      path_key("Impedance file", wall.file,
               "A table of the frequency, and the real and imaginary parts of the impedance over "
               "rho c. A spring has a negative imaginary part.")};
}
} // namespace

bool register_wall_keys()
{
  return register_keys({{"Boundaries", wall_keys}});
}

void check_wall(const Case &settings, const BoundarySettings &boundary)
{
  const WallSettings &wall = boundary.wall;
  std::vector<std::string> given;
  for (const auto &[name, is_set] : {std::pair{"Impedance", wall.impedance.has_value()},
                                     {"Reflection coefficient", wall.reflection.has_value()},
                                     {"Absorption coefficient", wall.absorption.has_value()},
                                     {"Flow resistivity", wall.flow_resistivity.has_value()},
                                     {"Impedance file", !wall.file.empty()}})
    if (is_set)
      given.emplace_back(name);
  refuse_if(wall.thickness && !wall.flow_resistivity, settings.place(boundary, "Thickness"),
            "belongs to a porous layer. Set Flow resistivity too, or remove this key. The "
            "thickness of an absorbing layer is its Width.");
  if (boundary.condition != Condition::impedance)
  {
    if (!given.empty())
      throw input_error(
          settings.place(boundary, given[0]),
          "belongs to a wall that absorbs. Set Condition = impedance, or remove this key.");
    return;
  }
  const Place place = settings.place(boundary, "Condition");
  refuse_if(!settings.equation->rules.takes_impedance_walls || !settings.has_collocation(), place,
            "an impedance wall needs inviscid acoustics or shallow water, with Method = "
            "collocation. Use those, or Condition = wall.");
  refuse_if(given.empty(), place,
            "nothing says how much this wall absorbs. Set one of Impedance, Reflection "
            "coefficient, Absorption coefficient, Flow resistivity and Impedance file.");
  if (given.size() > 1)
    throw input_error(settings.place(boundary, given[1]),
                      fmt::format("the wall is also given by {}. Keep one of the two.", given[0]));
  refuse_if(boundary.asks_for_layer(), settings.place(boundary, "Layer"),
            "a layer in front of an impedance wall would hide it. Remove one of the two.");
  refuse_if(wall.flow_resistivity && settings.equation->fields.is_height,
            settings.place(boundary, "Flow resistivity"),
            "Miki's model is for sound in air. Give a quay its Reflection coefficient.");
}
} // namespace anechoic
