#include "physics/free_surface/sea_analysis.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
namespace
{
bool has_sea(const Case &settings)
{
  const BoundarySettings *const maker = wave_maker(settings);
  return maker != nullptr && !maker->incoming.is_tone();
}

/// Why the statistics cannot be taken; empty if they can.
std::string obstacle_to_statistics(const Case &settings)
{
  const double period = *wave_maker(settings)->design_period;
  const int n_periods = wave_maker(settings)->incoming.has_spectrum() ? 10 : 5;
  const double least_end = *settings.output.analysis_start + n_periods * period;
  if (settings.end_time >= least_end && *settings.output.probe_interval <= period / 8)
    return "";
  return fmt::format(
      "That needs {} periods, or a time of {:.4g}, between the Analysis start and the "
      "End time, and a Probe interval of {:.3g} or less.",
      n_periods, n_periods * period, period / 8);
}

bool has_wave_gauges(const Case &settings)
{
  return std::any_of(settings.output.probes.begin(), settings.output.probes.end(),
                     [&](const std::vector<double> &x) { return is_wave_gauge(settings, x); });
}
} // namespace

void plan_sea_analysis(const TankPlan &plan, double depth, Case &settings)
{
  std::optional<double> &start = settings.output.analysis_start;
  refuse_if(start && *start > settings.end_time, settings.place("Output/Analysis start"),
            "lies after the End time. Lower it, or leave it auto.");
  const Site extent = plan.upper - plan.lower;
  for (BoundarySettings &boundary : settings.boundaries)
  {
    IncomingSettings &incoming = boundary.incoming;
    // A record is measured as a whole, since it need not be stationary.
    if (!incoming.file.empty())
      start = start.value_or(0);
    if (!incoming.has_spectrum())
      continue;
    // Nine tenths of the energy travel at least as fast as this wave.
    const LinearWaterWave slow(*incoming.period / 1.5, depth, water_of(settings).gravity);
    const double speed = std::max(slow.group_speed() - norm(plan.current), slow.group_speed() / 4);
    const double crossings = 3 * *incoming.period + 2 * std::max(extent[0], extent[1]) / speed;
    start = start.value_or(std::min(crossings, settings.end_time / 2));
    incoming.repeat_time = incoming.repeat_time.value_or(
        std::clamp(settings.end_time - *start, 10 * *incoming.period, 1e4 * *incoming.period));
  }
}

void check_sea_times(Case &settings, Warnings &warnings)
{
  if (!has_sea(settings) || !has_wave_gauges(settings) || obstacle_to_statistics(settings).empty())
    return;
  // A short record is a single event, and has no statistics to miss.
  if (wave_maker(settings)->incoming.has_spectrum())
    warnings.add(settings.place("End time"),
                 "the sea is not measured. " + obstacle_to_statistics(settings));
}

bool measures_sea(const Case &settings)
{
  return has_sea(settings) && has_wave_gauges(settings) && obstacle_to_statistics(settings).empty();
}

std::optional<Flume> flume_of(const TankPlan &plan, const Case &settings)
{
  const TankLayer *const maker = plan.first_maker();
  if (plan.n_axes() != 1 || maker == nullptr ||
      settings.boundaries[plan.ends[maker->face]].width.size() != 1)
    return std::nullopt;
  // Gauges within a layer would take its damping for a reflection.
  std::array ends{plan.lower[0], plan.upper[0]};
  for (const TankLayer &layer : plan.layers)
    ends[layer.face] = std::clamp(layer.entrance, plan.lower[0], plan.upper[0]);
  return Flume{ends[maker->face], ends[1 - maker->face]};
}
} // namespace anechoic::wave_tank
