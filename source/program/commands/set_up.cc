#include "commands/set_up.h"

#include "commands/limits.h"
#include "commands/meter_plan.h"
#include "commands/schedule.h"
#include "input/case_reader.h"
#include "input/parameter_writer.h"
#include "output/records.h"
#include "output/sign_of_life.h"
#include "output/summary.h"
#include "support/checksum.h"

#include <fmt/format.h>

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

Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings)
{
  Plan plan = make_plan(request, communicator, warnings);
  resolve_times(plan.settings, plan.solver->facts(), warnings);
  require_stable_step(plan.settings, plan.solver->facts(), communicator);
  request.equation->finish_plan(plan.settings, warnings);
  check_limits(plan, communicator, warnings);
  check_analysis_times(plan.settings, plan.limits.highest_frequency(), warnings);
  plan_meter(plan, warnings);
  return plan;
}

Plan set_up(const Case &request, const Communicator &communicator, Warnings &warnings,
            Console &console)
{
  std::optional<SignOfLife> sign_of_life(std::in_place, console);
  Plan plan = set_up(request, communicator, warnings);
  // Their checks belong to those of the case.
  make_observers(plan, communicator, warnings);
  sign_of_life.reset();
  for (const std::string &warning : warnings.texts())
    console.warning(warning);
  return plan;
}

std::vector<std::unique_ptr<Observer>>
make_observers(const Plan &plan, const Communicator &communicator, Warnings &warnings)
{
  std::vector<std::unique_ptr<Observer>> observers;
  for (const auto &[name, kind] : output_kinds())
    if (kind.is_wanted(plan.settings))
    {
      observers.push_back(kind.make(
          {plan.settings, plan.solver->facts(), communicator, plan.limits.highest_frequency()}));
      observers.back()->prepare(*plan.solver, warnings);
    }
  return observers;
}

std::string describe(const Plan &plan, const Communicator &communicator)
{
  const Limits &limits = plan.limits;
  return describe_setup(plan.settings, plan.solver->facts(),
                        Schedule(plan.settings).estimated_steps(), communicator.size()) +
         fmt::format("resolution the highest frequency is {:.3g}: the mesh carries {:.3g}, and the "
                     "time step {:.3g}\n",
                     limits.highest_frequency(), limits.of_mesh, limits.of_step) +
         (plan.meter.reference || !plan.meter.obstacle.empty() ? describe(plan.meter) : "");
}
} // namespace anechoic
