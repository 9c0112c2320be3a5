#include "commands/set_up.h"
#include "commands/time_loop.h"
#include "input/parameter_writer.h"
#include "output/field_series.h"
#include "output/files.h"
#include "output/histories.h"
#include "output/report/report.h"
#include "support/stopwatch.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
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

void run_command(const CaseArguments &arguments, const Communicator &communicator, Console &console)
{
  const Stopwatch total;
  const auto prepared = set_up(read_case(arguments, communicator), communicator, console);
  const Case &settings = prepared->settings;
  Solver &solver = *prepared->solver;
  console.note(prepared->description);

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

  const Stopwatch drawing;
  Report report(solver, settings, communicator);
  record.output_seconds += drawing.seconds();
  const auto conclude = [&](const std::string &status)
  {
    const Stopwatch writing;
    std::vector<std::string> warnings = settings.warnings;
    warnings.insert(warnings.end(), solver.facts().late_warnings.begin(),
                    solver.facts().late_warnings.end());
    if (!record.message.empty())
      warnings.insert(warnings.begin(), record.message);
    report.add_histories(record.time);
    communicator.on_root([&]
                         { report.add_reflections(reflection_tables(settings, solver.facts())); });
    record.status = status;
    record.total_seconds = total.seconds();
    report.write("run", prepared->description + describe_result(record, settings), warnings);
    record.output_seconds += writing.seconds();
    summarize(status);
  };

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
          report.offer_snapshot(solver, stop.time);
        },
        [&]
        {
          while (n_late_warnings < solver.facts().late_warnings.size())
            console.warning(solver.facts().late_warnings[n_late_warnings++]);
          console.progress(record.time, settings.end_time, loop.seconds());
        });
    if (histories)
      record.reflection = histories->gauges.separate();
    conclude("done");
  }
  catch (const Error &error)
  {
    record.message = error.what();
    if (error.status == ExitStatus::diverged)
      conclude("diverged");
    else
      summarize("failed");
    throw;
  }
  console.note(describe_result(record, settings));
}
} // namespace anechoic
