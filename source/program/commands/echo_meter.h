#pragma once

#include "commands/echo_gauge.h"
#include "commands/plan.h"

namespace anechoic
{
/// Measures the echo of a run as it goes, and changes nothing in it. If the meter cannot be built,
/// or fails later, its reading says why. All ranks call each function together.
class EchoMeter
{
public:
  /// The plan must be in its initial state, and outlive the meter.
  EchoMeter(const Plan &metered, const Communicator &ranks);

  bool is_on() const { return gauge != nullptr; }

  /// Call this after each step. Further calls for the same step do nothing.
  void follow(const RunRecord &record);

  /// Call this after all else in a checkpoint: a meter that is off reads nothing.
  void transfer_state(StateArchive &archive);

  EchoReading reading() const;

private:
  void build();
  void give_up(const std::string &reason);

  const Plan &plan;
  Communicator communicator;
  std::unique_ptr<Solver> reference;
  std::unique_ptr<EchoGauge> gauge;
  std::string obstacle;
  double initial_square; ///< Of the norm of all fields, where the pressure may stay zero.
  std::int64_t steps_followed = 0;
  double seconds = 0;
};

/// How many times its target the echo of the loudest boundary is; zero if none is known.
double excess_of(const EchoReading &reading, const Case &settings);

/// For each boundary whose measured echo misses its target: the figure, the side and the remedy.
std::vector<std::string> warnings_of(const EchoReading &reading, const Case &settings);
} // namespace anechoic
