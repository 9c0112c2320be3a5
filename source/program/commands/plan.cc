#include "commands/plan.h"

#include "mesh/box_faces.h"

namespace anechoic
{
namespace
{
/// The default target is a promise about the layers that the program chooses.
void drop_unstated_targets(Case &settings)
{
  for (BoundarySettings &boundary : settings.boundaries)
  {
    const bool may_get_layer =
        boundary.condition == Condition::characteristic && !settings.is_on_grid() &&
        (boundary.layer.empty() || !settings.states(path_of(boundary, "Layer")));
    if (!may_get_layer && !boundary.asks_for_layer() &&
        !settings.states(path_of(boundary, "Target reflection")))
      boundary.has_target = false;
  }
}
} // namespace

Plan make_plan(const Case &request, const Communicator &communicator, Warnings &warnings)
{
  communicator.agree([&] { warn_of_data_at_exact_faces(request, warnings); });
  Plan plan{request, nullptr};
  drop_unstated_targets(plan.settings);
  const SolverMaker make_solver = request.equation->plan(plan.settings, communicator, warnings);
  plan.solver = make_solver({plan.settings, communicator, warnings});
  if (const std::optional<LinearSolver> &chosen = plan.solver->facts().linear_solver)
    plan.settings.discretization.linear_solver = chosen;
  return plan;
}
} // namespace anechoic
