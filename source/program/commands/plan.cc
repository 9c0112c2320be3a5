#include "commands/plan.h"

#include "mesh/box_faces.h"

namespace anechoic
{
Plan make_plan(const Case &request, const Communicator &communicator, Warnings &warnings)
{
  communicator.agree([&] { warn_of_data_at_exact_faces(request, warnings); });
  Plan plan{request, nullptr};
  const SolverMaker make_solver = request.equation->plan(plan.settings, communicator, warnings);
  plan.solver = make_solver({plan.settings, communicator, warnings});
  if (const std::optional<LinearSolver> &chosen = plan.solver->facts().linear_solver)
    plan.settings.discretization.linear_solver = chosen;
  return plan;
}
} // namespace anechoic
