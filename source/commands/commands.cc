#include "commands/commands.h"

#include "commands/time_loop.h"
#include "input/case_reader.h"
#include "input/parameter_writer.h"
#include "output/field_series.h"
#include "output/files.h"
#include "output/histories.h"
#include "support/stopwatch.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
struct Simulation
{
  Case settings;
  std::unique_ptr<Solver> solver;
  std::string description;
};

Simulation set_up(const CaseArguments &arguments, const Communicator &communicator,
                  Console &console)
{
  Simulation simulation;
  Case &settings = simulation.settings;
  settings = read_case(arguments, communicator);
  simulation.solver = make_solver(settings, communicator);
  const SolverFacts &facts = simulation.solver->facts();
  resolve_times(settings, facts);
  check_gauge_times(settings);
  simulation.description =
      describe_setup(settings, facts, Schedule(settings).estimated_steps(), communicator.size());
  for (const std::string &warning : settings.warnings)
    console.warning(warning);
  return simulation;
}

void write_resolved_case(Case settings)
{
  const std::filesystem::path file = settings.output.directory / "parameters.prm";
  std::error_code ignored;
  if (std::filesystem::equivalent(file, settings.file, ignored))
    throw input_error(settings.place("Output/Directory"),
                      fmt::format("the run would write over its own case file, '{}'. Choose "
                                  "another folder with --output.",
                                  settings.file.string()));
  create_folder(settings.output.directory);
  // A repeat then goes beside this run's results, not over them.
  settings.output.directory = OutputSettings().directory;
  replace_file(file, fmt::format("# The case as Anechoic {} ran it.\n", ANECHOIC_VERSION) +
                         parameter_file_text(settings));
}
} // namespace

Case read_case(const CaseArguments &arguments, const Communicator &communicator)
{
  std::vector<std::string> overrides = arguments.overrides;
  if (arguments.output)
    overrides.push_back("Output/Directory=" + *arguments.output);
  Case settings;
  communicator.agree([&] { settings = read_case(arguments.file, overrides); });
  return settings;
}

void check_command(const CaseArguments &arguments, const Communicator &communicator,
                   Console &console)
{
  console.result(set_up(arguments, communicator, console).description);
}

void run_command(const CaseArguments &arguments, const Communicator &communicator, Console &console)
{
  const Stopwatch total;
  const Simulation simulation = set_up(arguments, communicator, console);
  const Case &settings = simulation.settings;
  Solver &solver = *simulation.solver;
  console.note(simulation.description);

  RunRecord record;
  const auto summarize = [&](const std::string &status)
  {
    record.status = status;
    record.total_seconds = total.seconds();
    write_summary(record, settings, solver.facts(), communicator);
  };
  communicator.on_root([&] { write_resolved_case(settings); });
  record.setup_seconds = total.seconds();
  summarize("running");

  try
  {
    std::optional<Histories> histories;
    if (*settings.output.probe_interval != never)
      histories.emplace(settings, solver.facts(), communicator);
    FieldSeries fields(settings, communicator);
    const Stopwatch loop;
    std::size_t n_late_warnings = 0;
    run_time_loop(
        solver, settings, record,
        [&](const Schedule::Stop &stop)
        {
          if (stop.records_probes)
            histories->record(solver, stop.time);
          if (stop.records_fields)
            fields.record(solver, stop.time);
        },
        [&]
        {
          while (n_late_warnings < solver.facts().late_warnings.size())
            console.warning(solver.facts().late_warnings[n_late_warnings++]);
          console.progress(record.time, settings.end_time, loop.seconds());
        });
    if (histories)
      record.reflection = histories->gauges.separate();
  }
  catch (const Error &error)
  {
    record.message = error.what();
    summarize(error.status == ExitStatus::diverged ? "diverged" : "failed");
    throw;
  }
  summarize("done");
  if (const std::optional<MeasuredReflection> &waves = record.reflection)
    console.note(fmt::format("reflection {:.3g} %: amplitudes {:.4g} incident and {:.3g} "
                             "reflected, from t = {:.4g} on\n",
                             100 * waves->reflected / waves->incident, waves->incident,
                             waves->reflected, waves->start_time));
  console.note(fmt::format("done       t = {:g} in {:.3g} s; the results are in {}\n", record.time,
                           record.total_seconds, settings.output.directory.string()));
}
} // namespace anechoic
