#include "commands/case_identity.h"
#include "commands/set_up.h"
#include "commands/time_loop.h"
#include "input/parameter_writer.h"
#include "output/checkpoint/checkpoint_file.h"
#include "output/csv_table.h"
#include "output/own_input.h"
#include "output/report/report.h"
#include "support/files.h"
#include "support/stop_signals.h"
#include "support/stopwatch.h"

#include <anechoic/version.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
constexpr double seconds_between_automatic_checkpoints = 600;

std::filesystem::path checkpoint_of(const Case &settings)
{
  return settings.output.directory / "checkpoint.bin";
}

/// The checkpoint to go on from. Refuses to lose one that was not asked for.
std::optional<Manifest> starting_point(const Case &settings, Start start,
                                       const Communicator &communicator)
{
  const std::filesystem::path file = checkpoint_of(settings);
  std::error_code ignored;
  const bool exists = communicator.max(std::filesystem::exists(file, ignored) ? 1 : 0) > 0;
  if (start == Start::resume && !exists)
    throw input_error(
        {"--resume"},
        fmt::format(
            "there is no '{}'. Name the run's folder with --output, or start without --resume.",
            file.string()));
  if (start == Start::overwrite || !exists)
    return std::nullopt;
  Manifest manifest = read_manifest(file, communicator);
  if (start == Start::resume)
    return manifest;
  if (manifest.time < manifest.end_time)
    throw input_error(
        {file.string()},
        fmt::format("this is a run that stopped at t = {:g} of {:g}. Go on with --resume, replace "
                    "it with --overwrite, or choose another folder with --output.",
                    manifest.time, manifest.end_time));
  return std::nullopt;
}

void write_resolved_case(Case settings)
{
  const std::filesystem::path file = settings.output.directory / "parameters.prm";
  if (is_input(file, settings))
    return;
  // A repeat then goes beside this run's results, not over them.
  settings.output.directory = OutputSettings().directory;
  replace_file(file, fmt::format("# The case as Anechoic {} ran it.\n", ANECHOIC_VERSION) +
                         parameter_file_text(settings));
}

/// A run, with all that it writes.
class Run
{
public:
  Run(const Case &request, Warnings warnings, const std::optional<Manifest> &earlier,
      const Communicator &ranks, Console &output)
      : communicator(ranks), console(output), manifest(earlier.value_or(Manifest())),
        plan(prepare(request, warnings, earlier.has_value())), settings(plan.settings),
        solver(*plan.solver)
  {
    console.note(describe(plan, communicator));
    record.warnings = warnings.texts();
    for (const auto &[name, kind] : output_kinds())
      if (kind.is_wanted(settings))
        observers.push_back(kind.make({settings, solver.facts(), communicator}));
    if (earlier)
      resume();
    if (communicator.max(stop_is_requested() ? 1 : 0) > 0)
      throw Error(ExitStatus::stopped,
                  "a signal stopped the run in its set-up. Nothing was written.");
    communicator.on_root(
        [&]
        {
          create_folder(settings.output.directory);
          lock.emplace(settings.output.directory);
          write_resolved_case(settings);
          // The files that it goes with are about to be replaced.
          if (!record.is_resumed)
            remove_file(checkpoint_of(settings));
        });
    record.setup_seconds = total.seconds();
    summarize("running");
  }

  void complete()
  {
    try
    {
      open_outputs();
      // The checkpoint of a run that goes on must no longer pass for that of a finished one.
      if (record.is_resumed && manifest.time == manifest.end_time &&
          manifest.time < settings.end_time)
        save();
      run_time_loop(
          {&solver}, settings, record, [&](const Schedule::Stop &stop) { write_at(stop); },
          [&] { after_step(); });
      if ((settings.output.checkpoint_interval != never || record.is_resumed) &&
          !(manifest.time == record.time && manifest.end_time == settings.end_time))
        save();
      for (const auto &observer : observers)
        observer->summarize(record.findings);
      conclude("done");
    }
    catch (const Error &error)
    {
      record.message = error.what();
      if (error.status == ExitStatus::diverged || error.status == ExitStatus::stopped)
        conclude(error.status == ExitStatus::diverged ? "diverged" : "stopped");
      else
        summarize("failed");
      throw;
    }
    console.note(describe_result(record, settings));
  }

private:
  Plan prepare(Case request, Warnings &warnings, bool is_resumed)
  {
    communicator.agree(
        [&]
        {
          if (is_resumed)
            adopt_choices(request, manifest);
          else
            manifest.asked_keys = key_values(request);
        });
    Plan made = set_up(request, communicator, warnings, console);
    manifest.resolved_keys = key_values(made.settings);
    return made;
  }

  StateTransfer state()
  {
    return [this](StateArchive &archive)
    {
      solver.transfer_state(archive);
      for (const auto &observer : observers)
        observer->transfer_state(archive);
    };
  }

  void resume()
  {
    communicator.on_root([&] { require_intact_tables(settings.output.directory, manifest); });
    load_state(checkpoint_of(settings), manifest, state(), communicator);
    if (const std::string &scheme = solver.facts().needs_equal_steps;
        !scheme.empty() && manifest.steps > 0)
      if (const double step = manifest.time / static_cast<double>(manifest.steps);
          std::abs(settings.end_time / step -
                   static_cast<double>(Schedule(settings).estimated_steps())) > 1e-3)
        throw input_error(
            settings.place("End time"),
            fmt::format("{} must keep its step. Choose a multiple of {}.", scheme, step));
    record.is_resumed = true;
    record.time = start_time = manifest.time;
    record.steps = manifest.steps;
    record.stepping_seconds = manifest.stepping_seconds;
    record.output_seconds = manifest.output_seconds;
    earlier_seconds = manifest.total_seconds;
    record.warnings.insert(record.warnings.end(), manifest.late_warnings.begin(),
                           manifest.late_warnings.end());
    console.note(fmt::format("resumed    at t = {:g}\n", record.time));
  }

  void open_outputs()
  {
    const Stopwatch watch;
    auto drawn = std::make_unique<Report>(solver, settings, communicator);
    report = drawn.get();
    observers.push_back(std::move(drawn));
    for (const auto &observer : observers)
      observer->open(manifest);
    if (!record.is_resumed)
      manifest.time = -never;
    record.output_seconds += watch.seconds();
    loop = since_checkpoint = Stopwatch();
  }

  void write_at(const OutputTime &stop)
  {
    for (const auto &observer : observers)
      observer->observe(solver, stop);
  }

  void after_step()
  {
    const std::vector<std::string> &late_warnings = solver.facts().late_warnings;
    for (; n_late_warnings < late_warnings.size(); ++n_late_warnings)
    {
      console.warning(late_warnings[n_late_warnings]);
      manifest.late_warnings.push_back(late_warnings[n_late_warnings]);
    }
    console.progress(record.time, settings.end_time, loop.seconds(), start_time);

    const std::optional<double> &interval = settings.output.checkpoint_interval;
    const auto intervals_to = [&](double time) { return std::floor(time / *interval + 1e-9); };
    const bool is_due =
        interval ? *interval != never && intervals_to(record.time) > intervals_to(manifest.time)
                 : since_checkpoint.seconds() > seconds_between_automatic_checkpoints;
    // A signal may reach one rank only, and their clocks differ.
    const double urgency = communicator.max(stop_is_requested() ? 2 : is_due ? 1 : 0);
    if (urgency > 0)
      save();
    if (urgency > 1 && record.time < settings.end_time)
      throw Error(
          ExitStatus::stopped,
          fmt::format(
              "a signal stopped the run at t = {:g}. Its checkpoint is saved: go on with --resume.",
              record.time));
  }

  void save()
  {
    const Stopwatch watch;
    solver.require_bounded(record.time);
    manifest.time = record.time;
    manifest.end_time = settings.end_time;
    manifest.steps = record.steps;
    manifest.stepping_seconds = record.stepping_seconds;
    manifest.output_seconds = record.output_seconds;
    manifest.total_seconds = earlier_seconds + total.seconds();
    for (const auto &observer : observers)
      observer->save(manifest);
    write_checkpoint(checkpoint_of(settings), manifest, state(), communicator);
    since_checkpoint = Stopwatch();
    record.output_seconds += watch.seconds();
  }

  void summarize(const std::string &status)
  {
    record.status = status;
    record.total_seconds = earlier_seconds + total.seconds();
    write_summary(record, settings, solver.facts(), communicator);
  }

  void conclude(const std::string &status)
  {
    // A scheduler may not wait for the report.
    summarize(status);
    const Stopwatch watch;
    std::vector<std::string> warnings = record.warnings;
    warnings.insert(warnings.end(), solver.facts().late_warnings.begin(),
                    solver.facts().late_warnings.end());
    if (!record.message.empty())
      warnings.insert(warnings.begin(), record.message);
    communicator.on_root(
        [&]
        {
          for (const auto &observer : observers)
            observer->add_charts(*report, record.time);
          report->add_reflections(reflection_tables(settings, solver.facts().outlets));
        });
    report->write("run", describe(plan, communicator) + describe_result(record, settings),
                  warnings);
    record.output_seconds += watch.seconds();
    summarize(status);
  }

  const Stopwatch total;
  Communicator communicator;
  Console &console;
  Manifest manifest; ///< of the last checkpoint
  const Plan plan;
  const Case &settings;
  Solver &solver;

  std::optional<FolderLock> lock;
  RunRecord record;
  std::vector<std::unique_ptr<Observer>> observers;
  Report *report = nullptr; ///< The last of those, once they are open.
  Stopwatch loop;
  Stopwatch since_checkpoint;
  double start_time = 0;
  double earlier_seconds = 0;
  std::size_t n_late_warnings = 0;
};
} // namespace

void run_command(const CaseArguments &arguments, Start start, const Communicator &communicator,
                 Console &console)
{
  catch_stop_signals();
  Warnings warnings;
  const Case request = read_case(arguments, communicator, warnings);
  communicator.on_root([&] { require_input_is_safe(request, start == Start::resume); });
  Run(request, warnings, starting_point(request, start, communicator), communicator, console)
      .complete();
}
} // namespace anechoic
