#include "output/driving_signal.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "support/text.h"

#include <set>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Whether one signal is a multiple of the other at the probe times, as in a dipole.
bool are_in_proportion(const DrivingSignal &a, const DrivingSignal &b, const Case &settings)
{
  const double interval = *settings.output.probe_interval;
  std::array<double, 3> sums{};
  for (std::int64_t i = 0; static_cast<double>(i) * interval <= settings.end_time; ++i)
  {
    const double x = a.value(static_cast<double>(i) * interval);
    const double y = b.value(static_cast<double>(i) * interval);
    sums = {sums[0] + x * x, sums[1] + y * y, sums[2] + x * y};
  }
  return sums[0] > 0 && sums[2] * sums[2] >= (1 - 1e-10) * sums[0] * sums[1];
}
} // namespace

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
  const std::set<std::string> different(rates.begin(), rates.end());
  if (!rates.empty())
    add(different.size() > 1 ? "the first Volume rate" : "the Volume rate", rates[0]);
  for (const std::string &rate : different)
    if (rate != rates[0])
      add("", rate);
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
  if (signals.empty() || !signals[0] || !settings.initial_state.empty() ||
      !settings.relaxations.empty())
    return std::nullopt;
  const DrivingSignal first = *signals[0];
  const auto follows_first = [&](const std::optional<DrivingSignal> &signal)
  { return signal && are_in_proportion(first, *signal, settings); };
  return std::all_of(signals.begin() + 1, signals.end(), follows_first) ? signals[0] : std::nullopt;
}
} // namespace anechoic
