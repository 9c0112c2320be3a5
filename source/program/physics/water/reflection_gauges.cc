#include "physics/water/reflection_gauges.h"

#include "physics/water/bathymetry.h"
#include "support/text.h"

#include <anechoic/absorbers/wave_separation.h>
#include <anechoic/equations/steep_waves.h>

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace anechoic
{
namespace
{
SmallVector<2> position(const Case &settings, int probe)
{
  const std::vector<double> &x = settings.output.probes[probe];
  return {{x[0], x.size() > 1 ? x[1] : 0}};
}

bool is_flat_between(const Bathymetry &bed, const SmallVector<2> &start, const SmallVector<2> &end)
{
  constexpr int n_samples = 200;
  for (int i = 1; i <= n_samples; ++i)
    if (std::abs(bed(start + (1. * i / n_samples) * (end - start)) / bed(start) - 1) > 1e-3)
      return false;
  return true;
}

/// The probes between the wave maker and the first change of depth.
std::vector<int> gauges_behind_maker(const Case &settings, const Flume &flume)
{
  const SmallVector<2> start{{flume.start, 0}};
  std::vector<int> gauges;
  for (int probe = 0; probe < static_cast<int>(settings.output.probes.size()); ++probe)
    if (const SmallVector<2> x = position(settings, probe);
        is_wave_gauge(settings, settings.output.probes[probe]) &&
        (x[0] - flume.start) * (flume.end - x[0]) >= 0 &&
        is_flat_between(*water_of(settings).bed, start, x))
      gauges.push_back(probe);
  std::sort(gauges.begin(), gauges.end(),
            [&](int a, int b)
            { return norm(position(settings, a) - start) < norm(position(settings, b) - start); });
  return gauges;
}

/// Why the chosen gauges cannot serve; empty if they can.
std::string obstacle(const Case &settings)
{
  const std::vector<int> &gauges = *water_of(settings).reflection_gauges;
  if (wave_maker(settings) == nullptr)
    return "measuring the reflection needs one boundary that makes a regular wave or, in a tank, "
           "an irregular sea. Remove this key.";
  if (gauges.size() < 2 || *std::max_element(gauges.begin(), gauges.end()) >=
                               static_cast<int>(settings.output.probes.size()))
    return fmt::format("name two or more of the {} probes, counting from 0.",
                       settings.output.probes.size());
  for (const int gauge : gauges)
    if (!is_wave_gauge(settings, settings.output.probes[gauge]))
      return fmt::format("probe {} lies below the surface. Leave it out.", gauge);
  const SmallVector<2> first = position(settings, gauges[0]);
  if (norm(position(settings, gauges.back()) - first) == 0)
    return "the first and the last gauge stand at one place. List them along the path of the wave.";
  for (const int gauge : gauges)
    if (!is_flat_between(*water_of(settings).bed, first, position(settings, gauge)))
      return fmt::format("the bed is not flat between probes {} and {}. Leave one out.", gauges[0],
                         gauge);
  const GaugeLine line(settings);
  if (!(line.incident_number > 0 && line.reflected_number > 0))
    return "the current is too fast for a wave to run both ways. Remove this key.";
  if (!can_separate_waves(line.distances, line.incident_number, line.reflected_number))
    return fmt::format("these gauges cannot tell the two waves apart. Space them by about {:.3g}, "
                       "an eighth of the wavelength.",
                       M_PI / 4 / line.incident_number);
  return "";
}
} // namespace

const BoundarySettings *wave_maker(const Case &settings)
{
  const auto makes = std::mem_fn(&BoundarySettings::has_incoming_wave);
  const auto maker = std::find_if(settings.boundaries.begin(), settings.boundaries.end(), makes);
  if (std::count_if(maker, settings.boundaries.end(), makes) != 1)
    return nullptr;
  const IncomingSettings &wave = maker->incoming;
  const bool is_sea =
      settings.equation->has_vertical_axis && (wave.has_spectrum() || !wave.file.empty());
  return is_sea || (wave.is_tone() && wave.amplitude != 0.) ? &*maker : nullptr;
}

std::optional<Flume> flume_of_box(const Case &settings)
{
  const BoundarySettings *const maker = wave_maker(settings);
  if (maker == nullptr || maker->faces.size() != 1 || settings.mesh_dimension() != 1 ||
      !settings.mesh.is_box())
    return std::nullopt;
  const double lower = settings.mesh.lower_corner[0];
  const double upper = settings.mesh.upper_corner[0];
  if (const std::string face = folded(maker->faces[0]); face == "xmin" || face == "xmax")
    return face == "xmin" ? Flume{lower, upper} : Flume{upper, lower};
  return std::nullopt;
}

void choose_reflection_gauges(Case &settings, const std::optional<Flume> &flume)
{
  std::optional<std::vector<int>> &gauges = settings.own.get<WaterSettings>().reflection_gauges;
  if (!gauges && wave_maker(settings) != nullptr)
  {
    gauges = flume ? gauges_behind_maker(settings, *flume) : std::vector<int>();
    if (wave_maker(settings)->condition == Condition::level || !obstacle(settings).empty())
      gauges->clear();
  }
  if (!gauges || gauges->empty())
    return;
  if (const std::string cause = obstacle(settings); !cause.empty())
    throw input_error(settings.place("Output/Reflection gauges"), cause);
  std::optional<int> &periods = settings.own.get<WaterSettings>().reflection_periods;
  periods = periods.value_or(5);
}

bool has_gauges(const Case &settings)
{
  return water_of(settings).reflection_gauges && !water_of(settings).reflection_gauges->empty();
}

bool separates_regular_wave(const Case &settings)
{
  return has_gauges(settings) && wave_maker(settings)->incoming.is_tone();
}

double gauge_window(const Case &settings)
{
  return *water_of(settings).reflection_periods * *wave_maker(settings)->incoming.period;
}

void check_gauge_times(Case &settings, Warnings &warnings)
{
  if (!separates_regular_wave(settings))
    return;
  const double longest_interval =
      *wave_maker(settings)->incoming.period / (2 * n_gauge_harmonics + 2);
  const bool is_short = settings.end_time < 2 * gauge_window(settings);
  if (!is_short && *settings.output.probe_interval <= longest_interval)
    return;
  warnings.add(
      settings.place(is_short ? "End time" : "Output/Probe interval"),
      fmt::format("the reflection is not measured. That needs an End time of {:.4g} or more, for "
                  "twice the Reflection periods, and a Probe interval of {:.3g} or less.",
                  2 * gauge_window(settings), longest_interval));
  settings.own.get<WaterSettings>().reflection_gauges->clear();
}

GaugeLine::GaugeLine(const Case &settings)
{
  const BoundarySettings &maker = *wave_maker(settings);
  period = maker.incoming.period ? *maker.incoming.period : *maker.design_period;
  const std::vector<int> &gauges = *water_of(settings).reflection_gauges;
  const SmallVector<2> first = position(settings, gauges[0]);
  const SmallVector<2> direction = normalized(position(settings, gauges.back()) - first);
  for (const int gauge : gauges)
    distances.push_back(dot(direction, position(settings, gauge) - first));
  depth = (*water_of(settings).bed)(first);
  const double gravity = water_of(settings).gravity;
  const std::vector<double> &flow = settings.medium.mean_flow;
  current = std::inner_product(flow.begin(), flow.begin() + settings.mesh_dimension(),
                               direction.entries.begin(), 0.);
  const auto number_on = [&](double speed)
  {
    if (!settings.equation->has_vertical_axis)
      return 2 * M_PI / period / (std::sqrt(gravity * depth) + speed);
    const auto wave = LinearWaterWave::on_current(period, depth, speed, gravity);
    return wave ? wave->wave_number() : 0;
  };
  incident_number = number_on(current);
  reflected_number = number_on(-current);
  // A steep wave is longer than a linear one, and the difference would pass for a reflection.
  if (maker.incoming.theory == WaveTheory::stream_function && maker.incoming.amplitude != 0.)
    try
    {
      const double height = 2 * std::abs(*maker.incoming.amplitude);
      incident_number =
          2 * M_PI / StreamFunctionWave(height, period, depth, current, gravity).wavelength();
    }
    catch (const std::invalid_argument &)
    {
      // The gauges stand in other water than the wave maker, where that wave has no steady form.
      incident_number = number_on(current);
    }
}
} // namespace anechoic
