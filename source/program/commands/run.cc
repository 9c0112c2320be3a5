#include "commands/case_identity.h"
#include "commands/set_up.h"
#include "commands/time_loop.h"

#include "commands/echo_meter.h"
#include "commands/output_folder.h"
#include "output/checkpoint/checkpoint_file.h"
#include "output/csv_table.h"
#include "output/own_input.h"
#include "output/report/report.h"
#include "output/sign_of_life.h"
#include "support/files.h"
#include "support/stop_signals.h"
#include "support/stopwatch.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
constexpr double seconds_between_automatic_checkpoints = 600;

/// A prediction is often several times too high. Where the meter will tell, a smaller excess over
/// the target is no reason to warn yet.
constexpr double excess_worth_a_warning = 10;

/// A run, with all that it writes.
class Run
{
public:
  Run(const Case &request, Warnings of_request, Start start, const Communicator &ranks,
      Console &output)
      : communicator(ranks), console(output), folder(request, communicator),
        earlier(folder.starting_point(start)), manifest(earlier.value_or(Manifest())),
        warnings(std::move(of_request)), sign_of_life(std::in_place, console),
        plan(prepare(request)), settings(plan.settings), solver(*plan.solver),
        meter(plan, communicator)
  {
    record.highest_frequency = plan.limits.highest_frequency();
    observers = make_observers(plan, communicator, warnings);
    sign_of_life.reset();
    if (meter.is_on())
      held_forecasts = warnings.take_forecasts_below(excess_worth_a_warning);
    for (const std::string &warning : warnings.texts())
      console.warning(warning);
    console.note(describe(plan, communicator));
    if (earlier)
      resume();
    if (communicator.max(stop_is_requested() ? 1 : 0) > 0)
      throw Error(ExitStatus::stopped,
                  "a signal stopped the run in its set-up. Nothing was written.");
    folder.create();
    folder.write_case(settings, "ran it");
    // The files that it goes with are about to be replaced.
    if (!record.is_resumed)
      communicator.on_root([&] { remove_file(folder.checkpoint()); });
    record.echo = meter.reading();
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
      finish_outputs();
      judge_echo();
      if (plan.limits.has_no_waves && !plan.limits.stays_at_rest && record.steps > 0 &&
          solver.energy() == 0 && !settings.equation->has_own_initial_state(settings))
        console.warning(final_warnings.emplace_back(Place{settings.file.string()}.says(
            "the solution is still zero at the end. The sources and the incoming waves "
            "are zero during the run, or too brief for the time step to see. Check their "
            "expressions.")));
      conclude("done");
    }
    catch (const Error &error)
    {
      record.message = error.what();
      record.echo = meter.reading();
      if (error.status == ExitStatus::diverged || error.status == ExitStatus::stopped)
        conclude(error.status == ExitStatus::diverged ? "diverged" : "stopped");
      else
        summarize("failed");
      throw;
    }
    console.note(describe_result(record, settings));
  }

private:
  Plan prepare(Case request)
  {
    communicator.agree(
        [&]
        {
          if (earlier)
            adopt_choices(request, manifest);
          else
            manifest.asked_keys = key_values(request);
        });
    Plan made = set_up(request, communicator, warnings);
    manifest.resolved_keys = key_values(made.settings);
    if (made.limits.stays_at_rest)
      warnings.add(
          {request.file.string()},
          "nothing in this case makes a wave, so the medium stays at rest. Give an Initial state, "
          "a Source or an incoming wave that is not zero in the region during the run.");
    return made;
  }

  void finish_outputs()
  {
    const Stopwatch watch;
    for (const auto &observer : observers)
    {
      observer->finish(solver, record.findings);
      observer->summarize(record.findings);
    }
    for (const std::string &warning : record.findings.warnings)
      if (std::count(final_warnings.begin(), final_warnings.end(), warning) == 0)
        console.warning(final_warnings.emplace_back(warning));
    record.output_seconds += watch.seconds();
  }

  /// The measured echo overrules the predicted one.
  void judge_echo()
  {
    record.echo = meter.reading();
    const std::vector<std::string> misses = warnings_of(record.echo, settings);
    if (record.echo.measured && misses.empty())
    {
      if (!warnings.take_forecasts_below(never).empty())
        record.findings.text +=
            "withdrawn  The measured echo meets its target, although a miss was predicted.\n";
      return;
    }
    held_forecasts.insert(held_forecasts.end(), misses.begin(), misses.end());
    for (const std::string &warning : held_forecasts)
      console.warning(final_warnings.emplace_back(warning));
  }

  StateTransfer state()
  {
    return [this](StateArchive &archive)
    {
      solver.transfer_state(archive);
      for (const auto &observer : observers)
        observer->transfer_state(archive);
      meter.transfer_state(archive);
    };
  }

  void resume()
  {
    communicator.on_root([&] { require_intact_tables(settings.output.directory, manifest); });
    load_state(folder.checkpoint(), manifest, state(), communicator);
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
    meter.follow(record);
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
    write_checkpoint(folder.checkpoint(), manifest, state(), communicator);
    since_checkpoint = Stopwatch();
    record.output_seconds += watch.seconds();
  }

  void summarize(const std::string &status)
  {
    record.status = status;
    record.warnings = warnings.texts();
    if (earlier)
      record.warnings.insert(record.warnings.end(), earlier->late_warnings.begin(),
                             earlier->late_warnings.end());
    record.warnings.insert(record.warnings.end(), final_warnings.begin(), final_warnings.end());
    record.total_seconds = earlier_seconds + total.seconds();
    write_summary(record, settings, solver.facts(), communicator);
  }

  void conclude(const std::string &status)
  {
    // A scheduler may not wait for the report.
    summarize(status);
    const Stopwatch watch;
    std::vector<std::string> shown = record.warnings;
    shown.insert(shown.end(), solver.facts().late_warnings.begin(),
                 solver.facts().late_warnings.end());
    if (!record.message.empty())
      shown.insert(shown.begin(), record.message);
    communicator.on_root(
        [&]
        {
          for (const auto &observer : observers)
            observer->add_charts(*report, record.time);
          report->add_reflections(reflection_tables(settings, solver.facts().outlets));
        });
    report->write("run", describe(plan, communicator) + describe_result(record, settings), shown);
    record.output_seconds += watch.seconds();
    summarize(status);
  }

  const Stopwatch total;
  Communicator communicator;
  Console &console;
  OutputFolder folder;
  const std::optional<Manifest> earlier;
  Manifest manifest; ///< of the last checkpoint
  Warnings warnings;
  std::optional<SignOfLife> sign_of_life;
  const Plan plan;
  const Case &settings;
  Solver &solver;

  EchoMeter meter;
  std::vector<std::string> held_forecasts;
  std::vector<std::string> final_warnings;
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
  Run(request, warnings, start, communicator, console).complete();
}
} // namespace anechoic
