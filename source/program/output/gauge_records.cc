#include "output/gauge_records.h"

#include "input/reflection_gauges.h"

#include <anechoic/absorbers/wave_separation.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
constexpr int n_harmonics = 3;

bool has_gauges(const Case &settings)
{
  return settings.output.reflection_gauges && !settings.output.reflection_gauges->empty();
}

double window(const Case &settings)
{
  return *settings.output.reflection_periods * *wave_maker(settings)->incoming.period;
}
} // namespace

void check_gauge_times(Case &settings)
{
  if (!has_gauges(settings))
    return;
  const double longest_interval = *wave_maker(settings)->incoming.period / (2 * n_harmonics + 2);
  const bool is_short = settings.end_time < 2 * window(settings);
  if (!is_short && *settings.output.probe_interval <= longest_interval)
    return;
  settings.warn(
      settings.place(is_short ? "End time" : "Output/Probe interval"),
      fmt::format("the reflection is not measured. That needs an End time of {:.4g} or more, for "
                  "twice the Reflection periods, and a Probe interval of {:.3g} or less.",
                  2 * window(settings), longest_interval));
  settings.output.reflection_gauges->clear();
}

GaugeRecords::GaugeRecords(const Case &case_settings) : settings(case_settings)
{
  if (!has_gauges(settings))
    return;
  start_time = settings.end_time - window(settings);
  elevations.resize(settings.output.reflection_gauges->size());
}

void GaugeRecords::record(double time, const std::vector<double> &probe_values)
{
  if (!(time > start_time + 1e-9 * settings.end_time))
    return;
  times.push_back(time);
  for (std::size_t i = 0; i < elevations.size(); ++i)
    elevations[i].push_back(
        probe_values[static_cast<std::size_t>((*settings.output.reflection_gauges)[i]) *
                     (settings.dimension + 1)]);
}

std::optional<MeasuredReflection> GaugeRecords::separate() const
{
  if (times.empty())
    return std::nullopt;
  const GaugeLine line(settings);
  std::vector<std::complex<double>> amplitudes;
  amplitudes.reserve(elevations.size());
  for (const std::vector<double> &record : elevations)
    amplitudes.push_back(fit_harmonics(times, record, line.period, n_harmonics)[1]);
  const SeparatedWaves waves =
      separate_waves(line.distances, amplitudes, line.incident_number, line.reflected_number);
  if (!std::isfinite(waves.reflection()))
    return std::nullopt;
  return MeasuredReflection{std::abs(waves.incident), std::abs(waves.reflected), start_time};
}
} // namespace anechoic
