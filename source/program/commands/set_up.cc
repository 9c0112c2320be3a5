#include "commands/set_up.h"

#include "commands/make_solver.h"
#include "commands/schedule.h"
#include "commands/step_trial.h"
#include "input/case_reader.h"
#include "input/parameter_writer.h"
#include "output/summary.h"
#include "support/checksum.h"

namespace anechoic
{
Case read_case(const CaseArguments &arguments, const Communicator &communicator)
{
  std::vector<std::string> overrides = arguments.overrides;
  if (arguments.output)
    overrides.push_back("Output/Directory=" + *arguments.output);
  Case settings;
  communicator.agree([&] { settings = read_case(arguments.file, overrides); });
  Checksum checksum;
  checksum.add(parameter_file_text(settings));
  if (const auto crc = static_cast<double>(checksum.crc);
      communicator.min(crc) != communicator.max(crc))
    throw input_error(
        {arguments.file},
        "the ranks have read different cases. Name a file that all of them see, and not a pipe.");
  return settings;
}

std::unique_ptr<PreparedCase> set_up(Case settings, const Communicator &communicator,
                                     Console &console)
{
  // A solver may refer to its case, which therefore must not move.
  auto prepared = std::make_unique<PreparedCase>();
  Case &resolved = prepared->settings = std::move(settings);
  prepared->solver = make_solver(resolved, communicator);
  const SolverFacts &facts = prepared->solver->facts();
  resolve_times(resolved, facts);
  require_stable_step(resolved, facts, communicator);
  check_gauge_times(resolved);
  prepared->description =
      describe_setup(resolved, facts, Schedule(resolved).estimated_steps(), communicator.size());
  for (const std::string &warning : resolved.warnings)
    console.warning(warning);
  return prepared;
}

} // namespace anechoic
