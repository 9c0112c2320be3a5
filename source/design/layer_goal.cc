#include <anechoic/design/layer_goal.h>

#include <deal.II/base/parameter_handler.h>
#include <deal.II/base/utilities.h>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

namespace anechoic
{
namespace
{
std::string as_default(double value)
{
  std::ostringstream text;
  text << std::setprecision(15) << value;
  return text.str();
}

/// Zero stands for "choose it" wherever zero itself makes no sense, and otherwise -1.
template <typename Number>
void add_optional(dealii::ParameterHandler &handler, const std::string &key,
                  std::optional<Number> &value, double unset, const std::string &meaning)
{
  const std::string help = meaning + " With " + as_default(unset) + ", the design chooses it.";
  const std::string start = as_default(value ? *value : unset);
  if constexpr (std::is_integral_v<Number>)
    handler.declare_entry(key, start, dealii::Patterns::Integer(0), help);
  else
    handler.declare_entry(key, start, dealii::Patterns::Double(unset), help);
  handler.add_action(key,
                     [&value, unset](const std::string &text)
                     {
                       const double number = dealii::Utilities::string_to_double(text);
                       value.reset();
                       if (number != unset)
                         value = static_cast<Number>(number);
                     });
}

void add_number(dealii::ParameterHandler &handler, const std::string &key, double &value,
                const dealii::Patterns::Double &range, const std::string &meaning, double unit = 1)
{
  handler.declare_entry(key, as_default(value / unit), range, meaning);
  handler.add_action(key, [&value, unit](const std::string &text)
                     { value = unit * dealii::Utilities::string_to_double(text); });
}
} // namespace

void LayerGoal::add_parameters(dealii::ParameterHandler &handler)
{
  using dealii::Patterns::Double;
  add_number(handler, "Lowest frequency", band.lowest, Double(0),
             "The lowest frequency that the layer must absorb, in cycles per unit time.");
  add_number(handler, "Highest frequency", band.highest, Double(0),
             "The highest frequency that the layer must absorb, in cycles per unit time.");
  add_number(handler, "Target reflection", target_reflection, Double(0, 1),
             "The largest fraction of a wave's amplitude that may be reflected.");
  add_number(handler, "Design angle", widest_angle, Double(0, 89),
             "The target holds up to this angle from the normal, in degrees.", M_PI / 180);
  add_optional(handler, "Width", width, 0, "The depth over which the layer damps.");
  add_optional(handler, "Cells", cells, 0, "The number of cells across the layer's width.");
  add_optional(handler, "Strength", strength, -1,
               "The damping rate integrated across the layer, divided by the wave speed.");
  add_optional(handler, "Frequency shift", frequency_shift, -1,
               "The rate at which the layer's memory fades, in 1 / time.");
  add_number(handler, "Vortex radius", vortex_radius, Double(0),
             "The radius of the largest vortex that must leave.");

  const std::vector<std::string> names{"constant", "linear", "quadratic", "cubic", "auto"};
  handler.declare_entry("Profile", profile ? names.at(static_cast<int>(*profile)) : "auto",
                        dealii::Patterns::Selection("auto|constant|linear|quadratic|cubic"),
                        "How the damping rate grows with depth.");
  handler.add_action("Profile",
                     [this, names](const std::string &name)
                     {
                       profile.reset();
                       if (name != "auto")
                         profile = static_cast<DampingProfile>(
                             std::find(names.begin(), names.end(), name) - names.begin());
                     });
}
} // namespace anechoic
