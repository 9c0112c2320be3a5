#include "input/expression.h"
#include "input/far_system.h"
#include "input/keys.h"
#include "physics/single_field/single_field.h"
#include "physics/wave/solvers.h"
#include "solvers/solver.h"

namespace anechoic::wave_equation
{
namespace
{
std::vector<Key> initial_keys(Case &settings, BoundarySettings *)
{
  return {key("Pressure rate", settings.own.get<WaveSettings>().initial_rate, formats::expression(),
              "For the wave equation, the time derivative of its field; zero if not given.")};
}

class Wave final : public SingleFieldEquation
{
public:
  Wave()
  {
    name = "wave";
    description =
        "Wave is the second-order wave equation; the pressure keys refer to its one field.";
    register_keys(
        {{"Initial state",
          initial_keys,
          {name},
          "only the wave equation starts from a rate. Remove it, or move it to the Source."}});
  }

  void complete(Case &settings, Warnings &warnings) const override
  {
    SingleFieldEquation::complete(settings, warnings);
    refuse_if(!settings.medium.is_at_rest(), settings.place("Medium/Mean flow"),
              "the wave equation has no mean flow. Remove this key, or use Equations = acoustics.");
    if (const std::string &rate = settings.own.get<WaveSettings>().initial_rate; !rate.empty())
      check_expression(rate, settings.dimension, settings.place("Initial state/Pressure rate"));
    for (const BoundarySettings &boundary : settings.boundaries)
    {
      const Place place = settings.place(boundary, "Condition");
      refuse_if(boundary.condition == Condition::exact && settings.dimension > 1, place,
                "the wave equation has an exact condition only in 1D. Use Equations = acoustics, "
                "with the PML.");
      refuse_if(!boundary.is_one_of({Condition::characteristic, Condition::exact, Condition::wall}),
                place,
                "the wave equation supports characteristic, which lets a wave in, exact and wall.");
      refuse_if(boundary.penalty.value_or(1) != 1, settings.place(boundary, "Penalty"),
                "must be 1 with these equations and this time scheme.");
    }
  }

  SolverMaker plan(Case &, const Communicator &, Warnings &) const override
  {
    return make_difference_solver;
  }

  FarSystems far_systems() const override
  {
    return {symmetric_system<1>, symmetric_system<2>, symmetric_system<3>};
  }
};

const bool is_registered = register_equation(std::make_unique<Wave>());
} // namespace
} // namespace anechoic::wave_equation
