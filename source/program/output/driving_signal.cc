#include "output/driving_signal.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "support/text.h"

#include <set>

#include <fmt/format.h>

namespace anechoic
{
std::optional<DrivingSignal> driving_signal(const Case &settings)
{
  std::vector<std::optional<DrivingSignal>> signals;
  const auto add = [&](const std::string &name, const std::string &formula)
  {
    signals.emplace_back();
    if (!varies_in_space(formula) && !is_random(formula))
      signals.back() = {name, [signal = Expression(formula, {settings.file.string()})](double time)
                        { return signal(SmallVector<1>(), time); }};
  };
  const std::vector<std::string> &rates = settings.point_sources.volume_rates;
  for (const std::string &rate : std::set<std::string>(rates.begin(), rates.end()))
    add("the Volume rate", rate);
  for (const std::string &formula : settings.source.formulas())
    if (!formula.empty() && parse_number(formula) != 0.)
      for (const ProductTerm &term : product_terms(formula))
        add("the factor of the Source in time", term.in_time + "*" + term.mixed);

  for (const BoundarySettings &boundary : settings.boundaries)
  {
    const IncomingSettings &incoming = boundary.incoming;
    const std::string name = "the wave of '" + boundary.name + "'";
    if (!incoming.file.empty())
      signals.emplace_back(DrivingSignal{name, incoming_record(boundary, settings)});
    else if (!incoming.scalar().empty())
      add(name, incoming.scalar());
    else if (incoming.is_tone() && !settings.equation->has_vertical_axis)
      add(name, fmt::format("{}*sin(2*pi*t/{})", *incoming.amplitude, *incoming.period));
    else if (boundary.has_incoming_wave() && incoming.velocity.empty())
      signals.emplace_back();
    else
      for (const std::string &component : incoming.velocity)
        if (parse_number(component) != 0.)
          add("the velocity of '" + boundary.name + "'", component);
    if (!incoming.discharge.empty())
      add("the discharge of '" + boundary.name + "'", incoming.discharge);
  }
  return signals.size() == 1 && settings.initial_state.empty() && settings.relaxations.empty()
             ? signals[0]
             : std::nullopt;
}
} // namespace anechoic
