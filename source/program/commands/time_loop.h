#pragma once

#include "commands/schedule.h"
#include "output/summary.h"
#include "solvers/solver.h"

#include <functional>

namespace anechoic
{
/// The one time loop, for solvers that step side by side. Calls @p at_stop at each stop of the
/// case's schedule, with a solution that has been checked, and @p after_step after that and after
/// each other step. A resumed record goes on from its time. Keeps @p record up to date, also when
/// it throws because the solution has diverged.
void run_time_loop(const std::vector<Solver *> &solvers, const Case &settings, RunRecord &record,
                   const std::function<void(const Schedule::Stop &)> &at_stop,
                   const std::function<void()> &after_step);
} // namespace anechoic
