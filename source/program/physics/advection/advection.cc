#include "physics/advection/solvers.h"
#include "physics/single_field/single_field.h"
#include "solvers/solver.h"

namespace anechoic::advection
{
namespace
{
class Advection final : public SingleFieldEquation
{
public:
  Advection()
  {
    name = "advection";
    description =
        "Advection carries one field with the mean flow; the pressure keys refer to this field.";
    relaxation_kinds = {RelaxationKind::rate, RelaxationKind::point_penalty,
                        RelaxationKind::uniform_order, RelaxationKind::error_speed};
    rules.has_waves = false;
    ignored_keys.push_back(
        {"Medium", {"Sound speed"}, "by advection, whose speed is the Mean flow"});
  }

  void complete(Case &settings, Warnings &warnings) const override
  {
    SingleFieldEquation::complete(settings, warnings);
    refuse_if(settings.medium.is_at_rest(), settings.place("Medium/Mean flow"),
              "is zero, so nothing would move. Set it to the speed of the advection.");
    for (const BoundarySettings &boundary : settings.boundaries)
      refuse_if(
          !boundary.is_one_of({Condition::characteristic, Condition::prescribed, Condition::exact}),
          settings.place(boundary, "Condition"),
          "advection has no walls and no penalized condition. Use characteristic, which does "
          "nothing where the flow runs along a face.");
  }

  SolverMaker plan(Case &, const Communicator &, Warnings &) const override
  {
    return make_difference_solver;
  }

  FarSystems far_systems() const override { return {}; }
};

const bool is_registered = register_equation(std::make_unique<Advection>());
} // namespace
} // namespace anechoic::advection
