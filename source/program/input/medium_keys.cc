#include "input/medium_keys.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/value_checks.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Empty if it varies in space. Throws BadValue if it is no formula of the medium.
std::optional<double> constant_value(const std::string &formula, const std::string &description)
{
  if (const std::optional<double> number = parse_number(formula))
    return number;
  if (varies_in_time(formula) || is_random(formula))
    throw BadValue("the medium must be steady, and cannot be random. Use only x, y and z.");
  if (varies_in_space(formula))
    return std::nullopt;
  try
  {
    refuse_misleading_syntax(formula, 3);
    return Expression(formula, {}).finite_value(SmallVector<1>(), 0);
  }
  catch (const std::exception &)
  {
    throw formats::mismatch(formula, description);
  }
}

/// A colon that follows a question mark belongs to the formula.
RegionFormula region_formula(const std::string &text)
{
  const std::size_t colon = text.find(':');
  if (colon == std::string::npos || text.find('?') < colon)
    return {"", with_usual_exponents(text)};
  const std::string region = trimmed(text.substr(0, colon));
  return {folded(region) == "rest" ? "" : region,
          with_usual_exponents(trimmed(text.substr(colon + 1)))};
}

Key material_key(const std::string &name, double &uniform, std::vector<RegionFormula> &varying,
                 const std::string &description)
{
  const std::string values = "a positive number; or an expression in x, y, z; or one of those for "
                             "each region, as in `water: 1500; rest: 1700`";
  const auto read = [&, values](const std::string &text, const std::filesystem::path &)
  {
    std::vector<RegionFormula> parts;
    for (const std::string &part : split(text, ";"))
    {
      if (trimmed(part).empty())
        continue;
      const RegionFormula added = region_formula(part);
      if (added.formula.empty() || constant_value(added.formula, values).value_or(1) <= 0)
        throw formats::mismatch(part, values);
      for (const RegionFormula &earlier : parts)
        if (folded(earlier.region) == folded(added.region))
          throw BadValue("gives two values for the same cells. Name a region before each, as in "
                         "'water: 1500; rest: 1700'.");
      parts.push_back(added);
    }
    if (parts.empty())
      throw formats::mismatch(text, values);
    const std::optional<double> constant = parts.size() == 1 && parts[0].region.empty()
                                               ? constant_value(parts[0].formula, values)
                                               : std::nullopt;
    uniform = constant.value_or(uniform);
    varying = constant ? std::vector<RegionFormula>() : parts;
  };
  const auto write = [&]
  {
    std::vector<std::string> parts;
    parts.reserve(varying.size());
    for (const auto &[region, formula] : varying)
      parts.push_back(region.empty() && varying.size() == 1
                          ? formula
                          : (region.empty() ? "rest" : region) + ": " + formula);
    return varying.empty() ? formats::positive().print(uniform) : join(parts, "; ");
  };
  return {name, values, description, read, write};
}

Key mean_flow_key(MediumSettings &medium)
{
  const std::string values = "one number for each direction, separated by commas; or one "
                             "expression for each, separated by semicolons";
  const auto numbers = formats::list(formats::any_number(), ',', values);
  const auto read = [&medium, numbers](const std::string &text, const std::filesystem::path &)
  {
    medium.varying_flow.clear();
    if (text.find(';') == std::string::npos && !varies_in_space(text))
    {
      medium.mean_flow = numbers.parse(text);
      return;
    }
    const std::vector<std::string> formulas =
        formats::list(formats::expression(), ';', numbers.description).parse(text);
    medium.mean_flow.clear();
    for (const std::string &formula : formulas)
      if (const std::optional<double> constant = constant_value(formula, numbers.description))
        medium.mean_flow.push_back(*constant);
    if (medium.mean_flow.size() == formulas.size())
      return;
    medium.mean_flow.clear();
    medium.varying_flow = formulas;
  };
  const auto write = [&medium, numbers]
  {
    return medium.varying_flow.empty() ? numbers.print(medium.mean_flow)
                                       : join(medium.varying_flow, "; ");
  };
  return {"Mean flow", values,
          "The velocity of the medium; zero if not given. Only in acoustics may it vary in space, "
          "and there it must run along every wall. In a tank it is the current.",
          read, write};
}
} // namespace

std::vector<Key> medium_keys(MediumSettings &medium)
{
  using namespace formats;
  return {
      material_key("Sound speed", medium.sound_speed, medium.varying_sound_speed,
                   "The speed of sound. A case may use any consistent set of units. Only in "
                   "acoustics may it vary; a region is a physical group of a Gmsh mesh."),
      material_key("Density", medium.density, medium.varying_density,
                   "The density of the undisturbed medium. It may vary as the Sound speed may."),
      key("Viscosity", medium.viscosity, not_negative(),
          "The dynamic viscosity. In acoustics it needs finite elements in 2D and 3D, and "
          "shallow water does not support it."),
      mean_flow_key(medium)};
}

Place varying_medium_place(const Case &settings)
{
  const MediumSettings &medium = settings.medium;
  return settings.place(!medium.varying_sound_speed.empty()   ? "Medium/Sound speed"
                        : !medium.varying_density.empty()     ? "Medium/Density"
                        : settings.states("Medium/Mean flow") ? "Medium/Mean flow"
                                                              : "Medium/Potential flow");
}

void check_medium(const Case &settings)
{
  const MediumSettings &medium = settings.medium;
  refuse_if(!settings.equation->takes_varying_medium &&
                (medium.material_varies() || !medium.varying_flow.empty()),
            varying_medium_place(settings),
            "may vary in space only with Equations = acoustics. Give a number for each value.");
  for (const auto &[key, formulas] : {std::pair{"Medium/Sound speed", &medium.varying_sound_speed},
                                      std::pair{"Medium/Density", &medium.varying_density}})
    for (const RegionFormula &part : *formulas)
      check_expression(part.formula, settings.dimension, settings.place(key));
  if (medium.varying_flow.empty())
    return;
  const Place place = settings.place("Medium/Mean flow");
  require_length(settings, place, medium.varying_flow.size(), "semicolons");
  for (const std::string &formula : medium.varying_flow)
    check_expression(formula, settings.dimension, place);
  refuse_if(
      medium.is_potential_flow == true, settings.place("Medium/Potential flow"),
      "the Mean flow is given by expressions already. Give it as numbers, or remove this key.");
}
} // namespace anechoic
