#include "relaxing_medium.h"

#include "input/discretization.h"
#include "input/expression.h"
#include "input/far_system.h"
#include "input/keys.h"
#include "solvers/solver.h"

namespace anechoic::relaxing_medium
{
namespace
{
std::vector<Key> medium_keys(Case &settings, BoundarySettings *)
{
  auto &own = settings.own.get<Settings>();
  return {key("Speed ratio", own.speed_ratio, formats::expression(),
              "The local speed over the Sound speed: at most 1, and 1 at the open faces."),
          key("Memory rate", own.memory_rate, formats::not_negative(),
              "The rate at which the pressure exchanges with its memory.")};
}

class RelaxingMedium final : public Equation
{
public:
  RelaxingMedium()
  {
    name = "relaxing medium";
    description = "Relaxing medium is sound with a memory, at rest.";
    fields = {"pressure", "p", "pressure"};
    register_keys({{"Medium", medium_keys, {name}}});
  }

  void complete(Case &settings, Warnings &) const override
  {
    settings.discretization.method = method_asked_for(settings.discretization);
    refuse_if(settings.dimension != 2 || !settings.mesh.is_box() || !settings.medium.is_at_rest() ||
                  settings.discretization.method != Method::collocation,
              settings.place("Equations"), "these equations need collocation in a 2D box at rest.");
    choose_runge_kutta(settings);
    check_expression(settings.own.get<Settings>().speed_ratio, 2,
                     settings.place("Medium/Speed ratio"));
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return on_domain(make_domain<2>(settings, communicator, warnings), make_solver);
  }

  SmallWaves small_waves(const Case &settings) const override
  {
    return {settings.medium.sound_speed, settings.medium.density};
  }

  FarSystems far_systems() const override { return {nullptr, symmetric_system<2>, nullptr}; }
};

const bool is_registered = register_equation(std::make_unique<RelaxingMedium>());
} // namespace
} // namespace anechoic::relaxing_medium
