#include "commands/schedule.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace anechoic
{
namespace
{
/// Relative: a step of 0.00833333 is meant to fit 0.1 twelve times.
constexpr double tolerance = 1e-6;

double steps_in(double span, double time_step)
{
  return std::max(1., std::ceil(span / time_step * (1 - tolerance)));
}

/// Five steps sample a well resolved wave several times a period. An analysis needs that also for
/// the shortest wave, and in fewer dimensions the steps are longer.
double longest_stride(double time_step, const Case &settings)
{
  const OutputSettings &output = settings.output;
  double stride = output.is_analysed() ? std::min(2 * settings.dimension, 5) : 5;
  for (const double frequency : output.frequencies)
    stride = std::clamp(std::floor(0.3 / (frequency * time_step)), 1., stride);
  return stride;
}

/// A whole number of steps that fits @p span a whole number of times.
double automatic_probe_interval(double span, double time_step, const Case &settings)
{
  double stride = std::clamp(std::floor(settings.end_time / time_step / 200), 1.,
                             longest_stride(time_step, settings));
  const double steps = steps_in(span, time_step);
  const bool keeps_step = settings.discretization.time_step.has_value() || steps < 100;
  while (keeps_step && std::fmod(steps, stride) != 0)
    --stride;
  return span / std::ceil(steps / stride);
}

double time_of_stop(std::int64_t number, double interval)
{
  return interval == never ? never : static_cast<double>(number) * interval;
}

void check_steps(const Case &settings, const SolverFacts &facts)
{
  const Place place = settings.place("Discretization/Time step");
  double time = 0;
  double first_length = 0;
  std::int64_t count = 0;
  for (Schedule schedule(settings); !schedule.is_finished();)
    if (const Schedule::Stop stop = schedule.next(); stop.steps > 0)
    {
      const double length =
          (stop.time - std::exchange(time, stop.time)) / static_cast<double>(stop.steps);
      first_length = count == 0 ? length : first_length;
      count += stop.steps;
      if (std::abs(length - first_length) > 1e-9 * first_length)
        throw input_error(place, fmt::format("{} needs equal steps. Set a Time step of which End "
                                             "time and both output intervals are multiples.",
                                             facts.needs_equal_steps));
    }
  if (count > 0 && count < facts.least_steps)
    throw input_error(place,
                      fmt::format("{} needs {} steps or more at this Order. Lower the Time step.",
                                  facts.needs_equal_steps, facts.least_steps));
}
} // namespace

void resolve_times(Case &settings, const SolverFacts &facts, Warnings &warnings)
{
  std::optional<double> &time_step = settings.discretization.time_step;
  std::optional<double> &probe_interval = settings.output.probe_interval;
  std::optional<double> &field_interval = settings.output.field_interval;
  const double longest_step = time_step.value_or(facts.automatic_time_step);
  const double whole_run = settings.end_time > 0 ? settings.end_time : longest_step;

  const double span = std::min(field_interval.value_or(never), whole_run);
  if (!probe_interval)
    probe_interval = automatic_probe_interval(span, longest_step, settings);
  const double shortest_span = std::min(*probe_interval, span);
  const double step = shortest_span / steps_in(shortest_span, longest_step);
  if (!(whole_run / step < 1e12))
    throw input_error(settings.place("End time"),
                      fmt::format("the run would need {:.3g} steps of {:.3g}. Check the units of "
                                  "the times, the mesh and the sound speed.",
                                  whole_run / step, step));
  time_step = time_step.value_or(step);

  const double unit = *probe_interval < whole_run ? *probe_interval : step;
  if (!field_interval)
    field_interval = unit * std::max(1., std::round(whole_run / 10 / unit));

  if (!facts.needs_equal_steps.empty())
    return check_steps(settings, facts);
  const double ratio =
      std::max(*probe_interval, *field_interval) / std::min(*probe_interval, *field_interval);
  if (facts.prefers_equal_steps && std::max(*probe_interval, *field_interval) < whole_run &&
      std::abs(ratio - std::round(ratio)) > tolerance)
    warnings.add(settings.place("Output/Field interval"),
                 "does not fit the Probe interval, so the steps will vary in length, and each "
                 "change costs a new matrix. Make one a multiple of the other.");
}

Schedule::Schedule(const Case &settings)
    : end_time(settings.end_time), time_step(*settings.discretization.time_step),
      probe_interval(*settings.output.probe_interval),
      field_interval(*settings.output.field_interval)
{
}

Schedule::Stop Schedule::next()
{
  const double probe_time = time_of_stop(n_probe_stops, probe_interval);
  const double field_time = time_of_stop(n_field_stops, field_interval);
  const double earliest = std::min({probe_time, field_time, end_time});
  const double soon_after =
      earliest * (1 + 1e-15) + tolerance * std::min({time_step, probe_interval, field_interval});

  finished = end_time <= soon_after;
  Stop stop;
  stop.records_probes = probe_time <= soon_after;
  stop.records_fields = field_time <= soon_after || (finished && field_interval != never);
  stop.time = finished ? end_time : stop.records_probes ? probe_time : field_time;
  if (stop.time > time)
    stop.steps = std::llround(steps_in(stop.time - time, time_step));
  n_probe_stops += stop.records_probes ? 1 : 0;
  n_field_stops += stop.records_fields ? 1 : 0;
  time = stop.time;
  return stop;
}

std::int64_t Schedule::estimated_steps() const
{
  const double span = std::min({probe_interval, field_interval, end_time});
  if (span == 0)
    return 0;
  return std::llround(std::ceil(end_time / span * steps_in(span, time_step) - 1e-3));
}
} // namespace anechoic
