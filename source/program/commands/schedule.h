#pragma once

#include "output/observer.h"

#include <cstdint>

namespace anechoic
{
/// Replaces an automatic time step and automatic output intervals by numbers that fit each other,
/// so that few steps have to be shortened.
void resolve_times(Case &settings, const SolverFacts &facts, Warnings &warnings);

/// The times at which a run stops for output, from 0 to the end time.
class Schedule
{
public:
  struct Stop : OutputTime
  {
    std::int64_t steps = 0; ///< The steps since the stop before, which have equal lengths.
  };

  /// The times in @p settings must be resolved.
  explicit Schedule(const Case &settings);

  bool is_finished() const { return finished; }
  Stop next();

  /// Exact unless the output intervals do not fit each other.
  std::int64_t estimated_steps() const;

private:
  double end_time;
  double time_step;
  double probe_interval;
  double field_interval;
  double time = 0;
  std::int64_t n_probe_stops = 0;
  std::int64_t n_field_stops = 0;
  bool finished = false;
};
} // namespace anechoic
