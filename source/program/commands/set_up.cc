#include "commands/set_up.h"

#include "commands/schedule.h"
#include "input/case_reader.h"
#include "input/parameter_writer.h"
#include "output/summary.h"
#include "support/checksum.h"

namespace anechoic
{
Case read_case(const CaseArguments &arguments, const Communicator &communicator, Warnings &warnings)
{
  std::vector<std::string> overrides = arguments.overrides;
  if (arguments.output)
    overrides.push_back("Output/Directory=" + *arguments.output);
  Case settings;
  communicator.agree([&] { settings = read_case(arguments.file, overrides, warnings); });
  Checksum checksum;
  checksum.add(parameter_file_text(settings));
  if (const auto crc = static_cast<double>(checksum.crc);
      communicator.min(crc) != communicator.max(crc))
    throw input_error(
        {arguments.file},
        "the ranks have read different cases. Name a file that all of them see, and not a pipe.");
  return settings;
}

Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings,
            Console &console)
{
  Plan plan = make_plan(request, communicator, warnings);
  resolve_times(plan.settings, plan.solver->facts(), warnings);
  require_stable_step(plan.settings, plan.solver->facts(), communicator);
  request.equation->finish_plan(plan.settings, warnings);
  for (const std::string &warning : warnings.texts())
    console.warning(warning);
  return plan;
}

std::string describe(const Plan &plan, const Communicator &communicator)
{
  return describe_setup(plan.settings, plan.solver->facts(),
                        Schedule(plan.settings).estimated_steps(), communicator.size());
}
} // namespace anechoic
