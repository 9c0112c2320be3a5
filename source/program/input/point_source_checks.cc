#include "input/topic_checks.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/value_checks.h"

#include <fmt/format.h>

namespace anechoic
{
void complete_point_sources(Case &settings)
{
  auto &[points, rates] = settings.point_sources;
  if (points.empty() && rates.empty())
    return;
  const Place of_points = settings.place("Source/Point");
  const Place of_rates = settings.place("Source/Volume rate");
  refuse_if(points.empty(), of_rates, "there is no Point to give off this volume. Set one.");
  refuse_if(rates.empty(), of_points, "a point source needs its strength. Set Volume rate.");
  refuse_if(!settings.has_collocation(), of_points,
            "point sources need Method = collocation. Use that, or a narrow Gaussian as the "
            "Pressure rate.");
  if (rates.size() == 1)
    rates.resize(points.size(), std::string(rates[0]));
  refuse_if(rates.size() != points.size(), of_rates,
            fmt::format("has {} expressions for {} points. Give one for each, or one for all.",
                        rates.size(), points.size()));
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    require_point(settings, {of_points.says(fmt::format("point {}", i))}, points[i].size(),
                  "commas; semicolons separate the points");
    if (i > 0 && rates[i] == rates[i - 1])
      continue;
    check_expression(rates[i], settings.dimension, of_rates);
    refuse_if(varies_in_space(rates[i]) || is_random(rates[i]), of_rates,
              "may depend only on t, and cannot be random. Write a sum of tones for a noise.");
    require_finite_signals(settings, {rates[i], {}, {}}, "Source/Volume rate", "");
  }
}
} // namespace anechoic
