#include "commands/time_loop.h"

#include "support/flush_denormals.h"
#include "support/stopwatch.h"

#include <utility>

namespace anechoic
{
namespace
{
/// Equal steps from one stop to the next.
struct Stretch
{
  double start;
  std::int64_t steps;
  std::int64_t steps_done = 0;
};

/// What is left of a stretch after @p time. That lies between two of its steps, unless an earlier
/// run ended there.
Stretch rest_of(const Stretch &whole, double end, double time)
{
  const double done = static_cast<double>(whole.steps) * (time - whole.start) / (end - whole.start);
  if (std::abs(done - std::round(done)) < 1e-6)
    return {whole.start, whole.steps, std::llround(done)};
  return {time, whole.steps - static_cast<std::int64_t>(done)};
}
} // namespace

void run_time_loop(const std::vector<Solver *> &solvers, const Case &settings, RunRecord &record,
                   const std::function<void(const Schedule::Stop &)> &at_stop,
                   const std::function<void()> &after_step)
{
  // Often enough to see where a blow-up starts, and rarely enough to cost nothing.
  constexpr int steps_between_checks = 10;
  [[maybe_unused]] const FlushDenormals flush;
  const double resumed_at = record.is_resumed ? record.time : -never;
  double last_stop = 0;
  for (Schedule schedule(settings); !schedule.is_finished();)
  {
    const Schedule::Stop stop = schedule.next();
    Stretch stretch{std::exchange(last_stop, stop.time), stop.steps};
    if (stop.time <= resumed_at)
      continue;
    if (stretch.start < resumed_at)
      stretch = rest_of(stretch, stop.time, resumed_at);
    // The earlier run has written this stop, at a time that differs by rounding.
    if (stretch.steps_done > 0 && stretch.steps_done == stretch.steps)
    {
      record.time = stop.time;
      continue;
    }
    const double time_step = (stop.time - stretch.start) / static_cast<double>(stretch.steps);
    for (std::int64_t step = stretch.steps_done + 1; step <= stretch.steps; ++step)
    {
      const Stopwatch stepping;
      const bool is_last = step == stretch.steps;
      for (Solver *solver : solvers)
        solver->step(record.time, time_step);
      record.step_start = record.time;
      record.step_length = time_step;
      ++record.steps;
      record.time = is_last ? stop.time : stretch.start + static_cast<double>(step) * time_step;
      if (is_last || step % steps_between_checks == 0)
        for (const Solver *solver : solvers)
          solver->require_bounded(record.time);
      record.stepping_seconds += stepping.seconds();
      if (!is_last)
        after_step();
    }
    const Stopwatch output;
    at_stop(stop);
    record.output_seconds += output.seconds();
    after_step();
  }
}
} // namespace anechoic
