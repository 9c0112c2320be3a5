#include "commands/time_loop.h"

#include "support/stopwatch.h"

namespace anechoic
{
void run_time_loop(Solver &solver, const Case &settings, RunRecord &record,
                   const std::function<void(const Schedule::Stop &)> &at_stop,
                   const std::function<void()> &after_step)
{
  // Often enough to see where a blow-up starts, and rarely enough to cost nothing.
  constexpr int steps_between_checks = 10;
  for (Schedule schedule(settings); !schedule.is_finished();)
  {
    const Schedule::Stop stop = schedule.next();
    const double start = record.time;
    for (std::int64_t step = 1; step <= stop.steps; ++step)
    {
      const Stopwatch stepping;
      const double time_step = (stop.time - start) / static_cast<double>(stop.steps);
      solver.step(record.time, time_step);
      ++record.steps;
      record.time = step == stop.steps ? stop.time : start + static_cast<double>(step) * time_step;
      if (step == stop.steps || step % steps_between_checks == 0)
        solver.require_bounded(record.time);
      record.stepping_seconds += stepping.seconds();
      after_step();
    }
    const Stopwatch output;
    at_stop(stop);
    record.output_seconds += output.seconds();
  }
}
} // namespace anechoic
