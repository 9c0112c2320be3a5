#include "commands/set_up.h"

#include "commands/plan.h"
#include "input/keys.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// The same operator, with noise in place of all data.
Case with_noise(Case settings)
{
  // The seed is one that a case is unlikely to draw its own numbers from.
  const std::string noise = "rand_seed(7919) - 0.5";
  const auto holds_data = [](const std::vector<std::string> &path)
  { return !path.empty() && (path[0] == "Initial state" || path[0] == "Source"); };
  for (const Section &section : sections_of(settings, holds_data))
    for (const Key &key : section.keys)
      key.read("", {});
  settings.initial_state = {noise, std::vector(settings.n_fields() - 1, noise), ""};
  for (BoundarySettings &boundary : settings.boundaries)
  {
    // A prescribed face tells by its data which field it holds.
    if (boundary.has_incoming_pressure())
      boundary.incoming.pressure = "0";
    boundary.incoming.velocity.assign(boundary.incoming.velocity.size(), "0");
    boundary.incoming.file.clear();
    boundary.incoming.amplitude.reset();
    boundary.incoming.period.reset();
  }
  return settings;
}
} // namespace

void require_stable_step(const Case &settings, const SolverFacts &facts,
                         const Communicator &communicator)
{
  // Enough for a step that is one percent too long.
  constexpr int n_steps = 200;
  const double span = std::min(
      {*settings.output.probe_interval, *settings.output.field_interval, settings.end_time});
  const double step = span / std::ceil(span / *settings.discretization.time_step * (1 - 1e-6));
  if (facts.is_implicit || facts.divides_steps || !(step > facts.automatic_time_step * (1 + 1e-6)))
    return;
  Warnings repeated;
  const std::unique_ptr<Solver> solver =
      make_plan(with_noise(settings), communicator, repeated).solver;
  try
  {
    for (int i = 1; i <= n_steps; ++i)
    {
      // The times stay within the run, which any data cover.
      solver->step(0, step);
      if (i % 10 == 0)
        solver->require_bounded(step);
    }
  }
  catch (const Error &error)
  {
    if (error.status != ExitStatus::diverged)
      throw;
    throw input_error(settings.place("Discretization/Time step"),
                      fmt::format("{:g} is unstable: in a trial, noise grew without bound. Use "
                                  "{:.4g} or less, or leave it auto.",
                                  *settings.discretization.time_step, facts.automatic_time_step));
  }
}
} // namespace anechoic
