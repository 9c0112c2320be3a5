#include "input/equation.h"

#include <cmath>
#include <map>

namespace anechoic
{
namespace
{
std::map<std::string, std::unique_ptr<const Equation>> &equations_by_name()
{
  static std::map<std::string, std::unique_ptr<const Equation>> equations;
  return equations;
}
} // namespace

double Equation::entering_speed(const MediumAtFace &medium) const
{
  return medium.wave_speed * std::sqrt(medium.level) - medium.normal_flow;
}

bool register_equation(std::unique_ptr<const Equation> equation)
{
  std::unique_ptr<const Equation> &slot = equations_by_name()[equation->name];
  if (slot)
    throw std::logic_error("Two equations have the name " + equation->name + ".");
  slot = std::move(equation);
  return true;
}

std::vector<const Equation *> all_equations()
{
  std::vector<const Equation *> all;
  for (const auto &[name, equation] : equations_by_name())
    all.push_back(equation.get());
  return all;
}

const Equation *default_equation()
{
  return equations_by_name().at("acoustics").get();
}
} // namespace anechoic
