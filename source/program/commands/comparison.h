#pragma once

#include "commands/plan.h"

namespace anechoic
{
/// How far a case is from the same scheme on a wider domain, in the case's physical region. There
/// is an entry for the pressure, and then one for each component of any velocity.
struct Comparison
{
  std::int64_t cells = 0;
  /// The norm of the difference at the end time.
  std::vector<double> final_errors;
  /// Its largest value at any probe time, over the largest norm of that field in the reference.
  std::vector<double> largest_errors;
  /// At each probe time: the time, and the norm of the first field's difference, over the same.
  std::vector<std::array<double, 2>> history;
};

/// Runs the two side by side. It calls @p when_set_up with the plan of the case itself.
Comparison compare_with_wider_domain(
    const Case &request, const Communicator &communicator, Warnings &warnings,
    const std::function<void(const Plan &)> &when_set_up = [](const Plan &) {},
    const std::function<void(double)> &after_step = [](double) {},
    const std::function<void(const Solver &, double)> &at_probe_time = [](const Solver &,
                                                                          double) {});
} // namespace anechoic
