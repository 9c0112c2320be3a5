#include "commands/echo_meter.h"
#include "commands/output_folder.h"
#include "commands/schedule.h"
#include "commands/set_up.h"
#include "commands/side_tuner.h"
#include "commands/time_loop.h"
#include "output/own_input.h"
#include "support/stopwatch.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic
{
namespace
{
constexpr int most_runs = 60;

/// The meter can read a little too low, so the echo must stay below this share of the target.
constexpr double safe_share = 0.8;

/// One run of the case.
struct Attempt
{
  Case settings;
  SolverFacts facts;
  EchoReading echo;
  double excess; ///< The echo over the target.
  double work;

  bool succeeds() const { return excess <= safe_share; }

  /// Among failures, a gain must be worth its cost.
  bool is_better_than(const Attempt &other) const
  {
    if (succeeds() != other.succeeds())
      return succeeds();
    return succeeds() ? work < other.work : excess < (work <= other.work ? 1 : 0.9) * other.excess;
  }
};

using Trials = std::map<std::string, SideTuner::Trial>; ///< By the name of the side.

Trials layers_of(const Attempt &attempt)
{
  Trials trials;
  for (const SideFacts &side : attempt.facts.outline.sides)
    trials[side.name] = {side.cells, side.cells > 0 ? side.strength : 0};
  return trials;
}

/// Leaves the layers of every open boundary that has a target to the program.
Case with_free_layers(Case request)
{
  request.output.echo_meter = true;
  for (BoundarySettings &boundary : request.boundaries)
  {
    const std::string target = path_of(boundary, "Target reflection");
    if (!boundary.has_target || request.is_on_grid() ||
        !(boundary.asks_for_layer() || (boundary.condition == Condition::characteristic &&
                                        (boundary.layer.empty() || request.states(target)))))
      continue;
    request.origins.emplace(target, request.file.string());
    boundary.layer = boundary.condition == Condition::characteristic
                         ? PerSide<LayerModel>()
                         : PerSide<LayerModel>{LayerModel::pml};
    boundary.width.clear();
    boundary.cells.clear();
    boundary.strength.clear();
  }
  return request;
}

class Tuner
{
public:
  Tuner(const Case &asked, const Communicator &ranks, Console &output)
      : request(with_free_layers(asked)), communicator(ranks), console(output), best(run(request)),
        sides(best.facts.outline.sides)
  {
    refuse_if(
        !best.echo.target || sides.empty() || request.is_on_grid(), request.place("Boundaries"),
        "no boundary can have a layer and has a target, so there is nothing to tune. Open one "
        "with Condition = characteristic and Layer = auto, in collocation or finite elements.");
    // The lists of the later runs must refer to the same sides.
    for (std::size_t i = 0; i < request.boundaries.size(); ++i)
      request.boundaries[i].extrusion = best.settings.boundaries[i].extrusion;
  }

  const Attempt &tune()
  {
    search(best);
    // A frequency shift lets long waves pass, but a nonlinear layer needs it to be stable.
    if (!best.succeeds() && !request.equation->is_nonlinear && request.medium.is_at_rest())
    {
      for (std::size_t i = 0; i < request.boundaries.size(); ++i)
        if (const std::optional<double> &shift = best.settings.boundaries[i].frequency_shift)
          request.boundaries[i].frequency_shift = *shift / 5;
      if (const Attempt lower = run(with_layers(layers_of(best))); lower.excess < 0.8 * best.excess)
        search(best = lower);
    }
    return best;
  }

private:
  /// The meter tells the sides apart, so each run takes one step in the search of every side.
  void search(Attempt last)
  {
    const int degree = request.discretization.lowest_degree();
    std::map<std::string, SideTuner> tuners;
    for (const SideFacts &side : sides)
    {
      const BoundarySettings &boundary = best.settings.boundaries[*side.boundaries.begin()];
      // In a flow, a gap in the unsplit PML can cost the other sides theirs.
      const bool may_be_bare =
          side.view.radius == 0 && boundary.is_open() &&
          (boundary.pml_form != PmlForm::unsplit || request.medium.is_at_rest());
      tuners.emplace(side.name,
                     SideTuner(degree, may_be_bare ? 0 : 1, std::max(120 / degree, side.cells)));
    }
    // The share of the target that one side may use up.
    double share = safe_share;
    while (n_runs < most_runs)
    {
      Trials trials = layers_of(last);
      for (const SideEcho &echo : last.echo.sides)
        if (tuners.count(echo.side.name) != 0)
          tuners.at(echo.side.name).record(trials.at(echo.side.name), *echo.measured);
      const auto propose = [&]
      {
        for (const SideEcho &echo : last.echo.sides)
          if (tuners.count(echo.side.name) != 0 && echo.target && *echo.measured > 0)
            trials[echo.side.name] = tuners.at(echo.side.name).next(share * *echo.target);
        return trials != layers_of(last);
      };
      if (!propose())
      {
        if (last.succeeds())
          return;
        double loudest = 0;
        for (const SideEcho &echo : last.echo.sides)
          loudest = std::max(loudest, echo.target ? *echo.measured / *echo.target : 0);
        share = 0.97 * std::min(share, loudest * safe_share / last.excess);
        if (!propose())
          return;
      }
      last = run(with_layers(trials));
      if (last.is_better_than(best))
        best = last;
    }
  }

  Case with_layers(const Trials &trials) const
  {
    Case settings = request;
    for (const SideFacts &side : sides)
      for (const int index : side.boundaries)
        settings.boundaries[index].layer.clear();
    for (const SideFacts &side : sides)
      for (const int index : side.boundaries)
      {
        const SideTuner::Trial &trial = trials.at(side.name);
        BoundarySettings &boundary = settings.boundaries[index];
        boundary.layer.push_back(trial.cells > 0 ? LayerModel::pml : LayerModel::none);
        boundary.cells.push_back(std::max(trial.cells, 1));
        boundary.strength.push_back(trial.strength);
      }
    return settings;
  }

  Attempt run(const Case &settings)
  {
    Warnings ignored;
    const Plan plan = set_up(settings, communicator, ignored);
    EchoMeter meter(plan, communicator);
    const auto require_meter = [&](bool works)
    {
      refuse_if(
          !works, {settings.file.string()},
          fmt::format("tune needs the echo meter, which cannot measure this case, since {}. Use "
                      "compare to try layers of your own.",
                      meter.reading().obstacle));
    };
    require_meter(meter.is_on());
    RunRecord record;
    const Stopwatch watch;
    run_time_loop(
        {plan.solver.get()}, plan.settings, record, [](const Schedule::Stop &) {},
        [&]
        {
          meter.follow(record);
          if (watch.seconds() > 2)
            console.progress(record.time, settings.end_time, watch.seconds());
        });
    console.end_progress();
    const EchoReading echo = meter.reading();
    require_meter(echo.measured.has_value());
    const SolverFacts &facts = plan.solver->facts();
    std::vector<std::string> layers;
    for (const SideFacts &side : facts.outline.sides)
      layers.push_back(side.cells > 0 ? fmt::format("{} of {:.3g}", side.cells, side.strength)
                                      : "none");
    console.note(fmt::format("run {:<6} echo {:.1e} with the cells and strengths {}\n", ++n_runs,
                             *echo.measured, fmt::join(layers, ", ")));
    return {plan.settings, facts, echo, excess_of(echo, plan.settings),
            static_cast<double>(facts.dofs + facts.auxiliary_dofs) *
                static_cast<double>(record.steps)};
  }

  Case request;
  Communicator communicator;
  Console &console;
  int n_runs = 0;
  Attempt best;
  std::vector<SideFacts> sides; ///< All that may have a layer.
};
} // namespace

void tune_command(const CaseArguments &arguments, const Communicator &communicator,
                  Console &console)
{
  Warnings warnings;
  const Case request = read_case(arguments, communicator, warnings);
  communicator.on_root([&] { require_input_is_safe(request, false); });
  OutputFolder folder(request, communicator);
  refuse_if(folder.holds_unfinished_run(), {folder.checkpoint().string()},
            "this run is unfinished, and tune would replace its parameters.prm. Choose another "
            "folder with --output.");
  set_up(request, communicator, warnings);
  warnings.take_forecasts_below(never);
  for (const std::string &warning : warnings.texts())
    console.warning(warning);

  Attempt best = Tuner(request, communicator, console).tune();
  best.settings.output.echo_meter = request.output.echo_meter;
  folder.create();
  folder.write_case(best.settings, "tuned it");
  if (best.excess > 1)
    console.warning(
        request.place("Boundaries")
            .says(fmt::format(
                "no layer that was tried meets the target, and the best misses it {:.2g} times "
                "over. Refine the "
                "mesh, move the open sides further from the waves' sources, or raise the target.",
                best.excess)));
  console.result(fmt::format("layers     {}\n{}tuned      the case is in {}\n",
                             join(best.facts.layers, "\n           "), describe(best.echo),
                             (request.output.directory / "parameters.prm").string()));
}
} // namespace anechoic
