#include "physics/shallow_water/rivers.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "input/incoming_record.h"
#include "input/keys.h"
#include "input/value_checks.h"
#include "physics/water/water_settings.h"

namespace anechoic::shallow_water
{
namespace
{
std::vector<Key> friction_key(Case &settings, BoundarySettings * /*boundary*/)
{
  return {key("Manning", settings.own.get<WaterSettings>().manning, formats::expression(),
              "Manning's coefficient n of the bed in shallow water, as a function of x and y; in "
              "SI units, 0.03 suits a natural river. The friction acts outside the layers.")};
}

std::vector<Key> elevation_rate_key(Case &settings, BoundarySettings * /*boundary*/)
{
  return {key("Elevation rate", settings.source.own_scalar, formats::expression(),
              "In shallow water, the rate at which a source such as rain raises the surface, as a "
              "function of x, y and t.")};
}

std::vector<Key> relaxed_elevation_key(RelaxationSettings &zone)
{
  return {key("Elevation", zone.data.own_scalar, formats::expression(),
              "In shallow water, this takes the place of the Pressure.")};
}

std::vector<Key> river_end_keys(Case & /*settings*/, BoundarySettings *boundary)
{
  using namespace formats;
  return {key("Incoming discharge", boundary->incoming.discharge, expression(),
              "The volume of water that enters through this boundary in a unit of time, as a "
              "function of t; in 1D, per unit width."),
          key("Adjustment time", boundary->adjustment_time, optional(positive()),
              "The time in which a level or a discharge is restored. Waves that pass in much less "
              "time leave through the boundary. For a level, auto is 3.6 times the time in which a "
              "wave crosses the region, and short enough to follow a tide. For a discharge, auto "
              "holds it at every instant.")};
}

void complete_discharge(const Case &settings, BoundarySettings &boundary)
{
  const std::string &discharge = boundary.incoming.discharge;
  const Place place = settings.place(boundary, "Incoming discharge");
  check_expression(discharge, settings.dimension, place);
  refuse_if(varies_in_space(discharge) || is_random(discharge), place,
            "is the total through the boundary, so it may depend only on t. For a profile, use "
            "Condition = prescribed with an Incoming velocity.");
  require_finite_signals(settings, {discharge, {}, {}}, path_of(boundary, "Incoming discharge"),
                         "");
  refuse_if(boundary.has_incoming_wave(), place,
            "this boundary also has an elevation, a velocity or a wave. A discharge leaves those "
            "free, so keep one of the two.");
  refuse_if(!boundary.is_one_of({Condition::characteristic, Condition::prescribed}),
            settings.place(boundary, "Condition"),
            "a discharge is a condition of its own. Remove this key.");
  refuse_if(boundary.asks_for_layer(), settings.place(boundary, "Layer"),
            "a layer would damp the discharge. Remove this key; with an Adjustment time, waves "
            "still leave.");
  boundary.condition = Condition::prescribed;
}

/// The typical angular frequency of a level that rises and falls; zero for one that does not.
double tidal_frequency(const BoundarySettings &boundary, const Case &settings)
{
  const IncomingSettings &incoming = boundary.incoming;
  if (incoming.period)
    return 2 * M_PI / *incoming.period;
  std::function<double(double)> level;
  if (!incoming.file.empty())
    level = incoming_record(boundary, settings);
  else if (varies_in_time(incoming.scalar()) && !is_random(incoming.scalar()))
    level = [formula = Expression(incoming.scalar(),
                                  settings.place(boundary, "Incoming elevation"))](double time)
    { return formula(SmallVector<1>(), time); };
  else
    return 0;

  // A run may be shorter than its tide.
  for (const double window : {settings.end_time, 30 * settings.end_time})
  {
    constexpr int n_samples = 20'000;
    std::vector<double> values(n_samples);
    for (int i = 0; i < n_samples; ++i)
      values[i] = level(window * i / n_samples);
    const auto [lowest, highest] = std::minmax_element(values.begin(), values.end());
    const double mean = std::accumulate(values.begin(), values.end(), 0.) / n_samples;
    double way = 0;
    double variance = 0;
    double slopes = 0;
    for (int i = 1; i < n_samples; ++i)
    {
      way += std::abs(values[i] - values[i - 1]);
      variance += std::pow(values[i] - mean, 2);
      slopes += std::pow((values[i] - values[i - 1]) * n_samples / window, 2);
    }
    if (way > 1.5 * (*highest - *lowest))
      return std::sqrt(slopes / variance);
  }
  return 0;
}
} // namespace

void register_river_keys(const std::string &equations)
{
  const std::string refusal =
      "is for shallow water. Set Equations = shallow water, or remove this key.";
  register_keys({{"Medium", friction_key, {equations}, refusal},
                 {"Source", elevation_rate_key, {equations}, refusal},
                 {"Boundaries", river_end_keys, {equations}, refusal},
                 {"Relaxation", {}, {equations}, refusal, relaxed_elevation_key}});
}

bool has_friction(const Case &settings)
{
  return !water_of(settings).manning.empty() && parse_number(water_of(settings).manning) != 0.;
}

void complete_river_keys(Case &settings, Warnings &warnings)
{
  const auto require_collocation = [&](bool is_so, const Place &place)
  {
    refuse_if(is_so && !settings.has_collocation(), place,
              "in shallow water, this needs Method = collocation. Use that, or auto.");
  };
  require_collocation(settings.has_sources(), settings.place("Source"));
  if (has_friction(settings))
  {
    const std::string &manning = water_of(settings).manning;
    const Place place = settings.place("Medium/Manning");
    require_collocation(true, place);
    check_expression(manning, settings.dimension, place);
    refuse_if(varies_in_time(manning) || is_random(manning), place,
              "the bed must be steady. Use only x and y.");
    if (parse_number(manning).value_or(0) > 1)
      warnings.add(place, "is far above 0.2, the value of a dense forest. If it is Strickler's "
                          "coefficient, write its inverse.");
  }
  for (BoundarySettings &boundary : settings.boundaries)
  {
    require_collocation(is_river_end(boundary), settings.place(boundary, "Condition"));
    if (boundary.condition == Condition::impedance &&
        std::any_of(settings.boundaries.begin(), settings.boundaries.end(), is_river_end))
      warnings.add(
          settings.place(boundary, "Condition"),
          "a quay absorbs waves of any period by letting water through, so it also drains a tide "
          "or a raised level. Use Condition = wall, unless the mean level stays at 0.");
    if (!boundary.incoming.discharge.empty())
      complete_discharge(settings, boundary);
    else if (boundary.condition == Condition::level)
    {
      refuse_if(
          !boundary.incoming.velocity.empty(), settings.place(boundary, "Incoming velocity"),
          "a level leaves the velocity free. Remove this key, or use Condition = characteristic.");
      refuse_if(
          boundary.asks_for_layer(), settings.place(boundary, "Layer"),
          "a layer would damp the level. Remove this key, or use Condition = characteristic.");
    }
    else if (boundary.adjustment_time)
      warnings.add(settings.place(boundary, "Adjustment time"),
                   "is ignored without Condition = level or an Incoming discharge.");
  }
}

void choose_adjustment_times(Case &settings)
{
  for (BoundarySettings &boundary : settings.boundaries)
    if (boundary.condition == Condition::level && !boundary.adjustment_time)
      // With the first value, a channel that is closed at its other end settles soonest. With the
      // second, the level of a travelling tide errs by 1 %.
      boundary.adjustment_time =
          1 / std::max(settings.wave_speed() / (3.6 * water_of(settings).region_size),
                       tidal_frequency(boundary, settings) / 0.02);
}
} // namespace anechoic::shallow_water
