#include "commands/echo_meter.h"

#include "input/judged_target.h"
#include "support/stopwatch.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
const SideFacts *side_named(const std::string &name, const Outline &outline)
{
  for (const std::vector<SideFacts> *sides : {&outline.sides, &outline.bare_sides})
    for (const SideFacts &side : *sides)
      if (side.name == name)
        return &side;
  return nullptr;
}

SideEcho expectations_of(const SideFacts &side, const Case &settings)
{
  SideEcho echo{{std::nullopt, side.predicted_echo, std::nullopt}, side};
  for (const int index : side.boundaries)
    if (const BoundarySettings &boundary = settings.boundaries[index]; boundary.has_target)
      echo.target = std::min(echo.target.value_or(1), judged_target(boundary, settings));
  return echo;
}

/// The echo of the sides that have this @p target. They need not be loudest at the same time, so
/// this is at most the echo of all sides.
double echo_of_sides_with(double target, const EchoReading &reading)
{
  double square = 0;
  double all = 0;
  for (const SideEcho &echo : reading.sides)
  {
    all += std::pow(echo.measured.value_or(0), 2);
    square += echo.target == target ? std::pow(echo.measured.value_or(0), 2) : 0;
  }
  return square == all ? reading.measured.value_or(0)
                       : std::min(std::sqrt(square), reading.measured.value_or(0));
}

/// Twice the energy over the density, if a flow can carry a vortex with no pressure out of the
/// region.
double square_of_vortex(const Plan &plan)
{
  const Case &settings = plan.settings;
  const bool may_have_one = settings.dimension > 1 && settings.equation->rules.has_waves &&
                            !settings.equation->is_nonlinear && !settings.medium.is_at_rest();
  return may_have_one ? 2 * plan.solver->energy() / settings.medium.density : 0;
}

std::string remedy_for(const SideFacts &side, const BoundarySettings &boundary,
                       const Case &settings)
{
  if (boundary.condition == Condition::exact)
    return "The exact condition reflects as much as the discretisation errs. Refine the mesh, or "
           "raise the target.";
  if (settings.dimension == 1 && settings.equation->rules.needs_no_layer_in_1d &&
      side.kind == LayerModel::none)
    return "A steep wave, or a slope at the side, reflects a little. Move the side to where the "
           "waves are small and any bed is level, or raise the target. A layer seldom helps there; "
           "'anechoic tune' tells whether it does.";
  if (side.buffer > 0)
    return fmt::format(
        "Vortices that leave there are the likely cause. Give it a Buffer width above {:.3g} or a "
        "larger Vortex radius, refine the cells that carry them, or raise the target.",
        side.buffer);
  if (settings.is_on_grid())
    return fmt::format("This method has no layers. Use {}, or raise the target.",
                       settings.dimension == 1 ? "Condition = exact" : "Method = collocation");
  if (side.kind == LayerModel::pml && settings.medium.flow_varies() &&
      side.predicted_echo < boundary.target_reflection)
    return "No layer is matched where the flow still changes across the side. If it does there, "
           "move the side further from what disturbs the flow. Otherwise 'anechoic tune' finds the "
           "cheapest layers that meet the target.";
  return fmt::format(
      "{}, or move the side further from the waves' sources. 'anechoic tune' finds the "
      "cheapest layers that meet the target.",
      side.kind == LayerModel::pml
          ? fmt::format("Give its layer more than {} Cells and a higher Strength than {:.3g}",
                        side.cells, side.strength)
          : "Give it Layer = pml");
}
} // namespace

EchoMeter::EchoMeter(const Plan &metered, const Communicator &ranks)
    : plan(metered), communicator(ranks), obstacle(plan.meter.obstacle),
      initial_square(square_of_vortex(plan))
{
  const Stopwatch watch;
  try
  {
    if (plan.meter.reference)
      build();
  }
  catch (const Error &error)
  {
    give_up(fmt::format("the meter's layers cannot be built: {}", error.what()));
  }
  seconds = watch.seconds();
}

void EchoMeter::build()
{
  const Case &settings = plan.settings;
  Case better = *plan.meter.reference;
  // The reference takes the steps of the run, and its damping may be too stiff for those. The
  // automatic step has a margin of a tenth.
  for (int attempt = 0;; ++attempt)
  {
    Warnings ignored;
    reference = make_plan(better, communicator, ignored).solver;
    if (reference->facts().is_implicit ||
        *settings.discretization.time_step <= 1.08 * reference->facts().automatic_time_step)
      break;
    if (!better.better_layers || attempt == 4)
      return give_up("the time step is too long for the meter's layers");
    BetterLayers &layers = *better.better_layers;
    const auto thicken = [](BetterLayers::Size &size) { size.cells += (size.cells + 1) / 2; };
    if (attempt < 2)
    {
      thicken(layers.of_other_sides);
      for (auto &[side, size] : layers.by_side)
        thicken(size);
    }
    else
      layers.stretch *= 1.4;
  }
  for (const SideFacts &side : reference->facts().outline.sides)
    if (side.kind != LayerModel::pml && side.kind != LayerModel::none && settings.dimension > 1)
      return give_up(fmt::format("{} can have no PML to compare with", side.name));
  gauge = better.better_layers && better.better_layers->stand_alone
              ? make_shadow_gauge(*plan.solver, *reference, settings, communicator)
              : make_twin_gauge(*plan.solver, *reference, settings, communicator);
}

void EchoMeter::give_up(const std::string &reason)
{
  obstacle = reason;
  gauge.reset();
  reference.reset();
  plan.solver->close_entrance();
}

void EchoMeter::follow(const RunRecord &record)
{
  if (!gauge || std::exchange(steps_followed, record.steps) == record.steps)
    return;
  const Stopwatch watch;
  try
  {
    gauge->follow(record);
  }
  catch (const Error &error)
  {
    give_up(fmt::format("the meter's own solution failed: {}", error.what()));
  }
  seconds += watch.seconds();
}

void EchoMeter::transfer_state(StateArchive &archive)
{
  if (!plan.meter.reference)
    return;
  // A later end time, or another release, may give the meter another mesh.
  const std::int64_t own_size =
      gauge ? reference->facts().dofs + reference->facts().auxiliary_dofs : 0;
  std::int64_t size = own_size;
  archive.common(
      [&](Record &record)
      {
        record(size);
        record(steps_followed);
        record(seconds);
      });
  if (gauge && size != own_size)
    give_up("the meter of this run differs from that in the checkpoint");
  if (!gauge)
    return;
  gauge->transfer_state(archive);
  reference->transfer_state(archive);
}

EchoReading EchoMeter::reading() const
{
  const Outline &outline = plan.solver->facts().outline;
  EchoReading result{{}, {}, obstacle, false, seconds};
  if (gauge)
    for (SideFacts side : reference->facts().outline.sides)
    {
      const std::size_t index = result.sides.size();
      const SideFacts *const own =
          plan.settings.is_on_grid() ? &outline.sides[index] : side_named(side.name, outline);
      side.kind = LayerModel::none;
      result.sides.push_back(expectations_of(own != nullptr ? *own : side, plan.settings));
    }
  else
    for (const std::vector<SideFacts> *sides : {&outline.sides, &outline.bare_sides})
      for (const SideFacts &side : *sides)
        result.sides.push_back(expectations_of(side, plan.settings));
  for (const BoundarySettings &boundary : plan.settings.boundaries)
    if (boundary.stands_for_open_space() && boundary.has_target)
      result.target = std::min(result.target.value_or(1), judged_target(boundary, plan.settings));
  for (const SideEcho &echo : result.sides)
    result.predicted = std::max(result.predicted, echo.predicted);
  if (!gauge)
    return result;

  EchoGauge::Squares squares = gauge->largest_squares();
  // The pressure of a linear vortex is the error of the mesh, and no scale for an echo.
  result.is_relative_to_velocity = squares.of_waves < 1e-4 * initial_square;
  if (result.is_relative_to_velocity)
    squares.of_waves = initial_square;
  // A nonlinear solver holds small deviations only to the rounding of the whole state.
  const double rounding = plan.settings.equation->is_nonlinear
                              ? 1e-24 * std::pow(plan.settings.wave_speed(), 2) *
                                    std::pow(outline.area.size, plan.settings.dimension)
                              : 0;
  if (squares.of_waves <= rounding && squares.of_echo <= rounding)
    result.obstacle = "there are no waves so far";
  else if (!(squares.of_echo < 1e4 * squares.of_waves))
  {
    result.obstacle = "the echo has outgrown the waves";
    result.has_grown = true;
  }
  else
  {
    result.measured = std::sqrt(squares.of_echo / squares.of_waves);
    for (std::size_t side = 0; side < result.sides.size(); ++side)
      result.sides[side].measured = std::sqrt(squares.by_side[side] / squares.of_waves);
  }
  return result;
}

double excess_of(const EchoReading &reading, const Case &settings)
{
  double excess = 0;
  for (const BoundarySettings &boundary : settings.boundaries)
    if (boundary.stands_for_open_space() && boundary.has_target)
      excess = std::max(excess, echo_of_sides_with(judged_target(boundary, settings), reading) /
                                    judged_target(boundary, settings));
  return excess;
}

std::vector<std::string> warnings_of(const EchoReading &reading, const Case &settings)
{
  std::map<double, const SideEcho *> loudest_by_target;
  for (const SideEcho &echo : reading.sides)
    if (echo.target && echo.measured)
      if (const SideEcho *&loudest = loudest_by_target[*echo.target];
          loudest == nullptr || *echo.measured > 1.001 * *loudest->measured)
        loudest = &echo;
  std::vector<std::string> warnings;
  if (reading.has_grown)
    warnings.push_back(
        settings.place("Output/Echo meter")
            .says("the echo has grown to a hundred times the waves, so a layer or the meter's copy "
                  "of it is unstable. If energy.csv rises too, the results are wrong. Give the "
                  "layers a larger Frequency shift or a lower Strength."));
  for (const auto &[target, echo] : loudest_by_target)
    if (const double measured = echo_of_sides_with(target, reading); measured > target)
    {
      const auto &indices = echo->side.boundaries;
      const BoundarySettings &boundary = settings.boundaries[*std::find_if(
          indices.begin(), indices.end(),
          [&](int index) { return settings.boundaries[index].has_target; })];
      warnings.push_back(settings.place(boundary, "Target reflection")
                             .says(fmt::format("the measured echo of {:.1e} misses the target of "
                                               "{:g}. The loudest is {}, with {:.1e}. {}",
                                               measured, target, echo->side.name, *echo->measured,
                                               remedy_for(echo->side, boundary, settings))));
    }
  return warnings;
}
} // namespace anechoic
