#pragma once

#include "output/echo_reading.h"
#include "output/observer.h"

#include <cstdint>
#include <string>

namespace anechoic
{
/// How far a run has come, and what it cost.
struct RunRecord
{
  std::string status = "running";
  std::string message;
  bool is_resumed = false; ///< then the output for its time is written already
  double time = 0;
  std::int64_t steps = 0;
  double step_start = 0;  ///< The time at which the last step began,
  double step_length = 0; ///< and its length.
  double setup_seconds = 0;
  double stepping_seconds = 0;
  double output_seconds = 0;
  double total_seconds = 0;
  std::vector<std::string> warnings; ///< All but the solver's late ones.
  Findings findings;
  EchoReading echo;
  double highest_frequency = 0;
};

/// Writes summary.json.
void write_summary(const RunRecord &record, const Case &settings, const SolverFacts &facts,
                   const Communicator &communicator);

/// How a run has ended, with its findings.
std::string describe_result(const RunRecord &record, const Case &settings);

/// The size, memory, time step and layers of a case that is set up.
std::string describe_setup(const Case &settings, const SolverFacts &facts,
                           std::int64_t planned_steps, int ranks);
} // namespace anechoic
