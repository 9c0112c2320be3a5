#include "input/discretization.h"
#include "input/expression.h"
#include "input/far_system.h"
#include "input/keys.h"
#include "physics/compressible/gas_settings.h"
#include "physics/compressible/solvers.h"
#include "solvers/solver.h"
#include "support/dimensions.h"

#include <fmt/format.h>

#include <numeric>

namespace anechoic::compressible
{
namespace
{
std::vector<Key> medium_keys(Case &settings, BoundarySettings * /*boundary*/)
{
  auto &gas = settings.own.get<GasSettings>();
  return {key("Specific heat ratio", gas.specific_heat_ratio,
              formats::number("a number above 1", [](double x) { return x > 1; }),
              "The gamma of the ideal gas. Its absolute pressure far away is the Density times the "
              "square of the Sound speed, over gamma."),
          key("Prandtl number", gas.prandtl_number, formats::positive(),
              "The Viscosity times the specific heat at constant pressure, over the thermal "
              "conductivity.")};
}

std::vector<Key> initial_keys(Case &settings, BoundarySettings * /*boundary*/)
{
  return {key("Density", settings.own.get<GasSettings>().initial_density, formats::expression(),
              "The initial density, as a function of x, y and z. If it is not given, it follows "
              "isentropically from the pressure.")};
}

class Compressible final : public Equation
{
public:
  Compressible()
  {
    name = "compressible";
    description = "Compressible is the Euler or Navier-Stokes equations for smooth, subsonic flow, "
                  "and uses the total velocity.";
    fields = {"pressure", "p", "pressure", true, {"density"}};
    is_nonlinear = rules.carries_vortices = rules.takes_oblique_pml = true;
    // In 1D nothing is left for a layer to do that it would not do worse to a steep wave.
    rules.needs_no_layer_in_1d = true;
  }

  void complete(Case &settings, Warnings & /*warnings*/) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    keys.method = keys.method.value_or(Method::collocation);
    refuse_if(keys.method != Method::collocation, settings.place("Discretization/Method"),
              "compressible flow needs collocation. Use that, or Equations = low mach for finite "
              "elements.");
    choose_time_scheme(settings, {TimeScheme::runge_kutta},
                       "compressible flow needs runge kutta. Use that, or Equations = low mach for "
                       "implicit steps.");
    const double mach = settings.medium.speed() / settings.medium.sound_speed;
    refuse_if(mach >= 1, settings.place("Medium/Mean flow"),
              fmt::format("is at Mach {:.3g}, but this solver is for smooth, subsonic flow. Set "
                          "Medium/Sound speed; it is 1 if not given.",
                          mach));
    for (const BoundarySettings &boundary : settings.boundaries)
      refuse_if(boundary.condition == Condition::exact, settings.place(boundary, "Condition"),
                "the exact condition is for linear waves. Use characteristic.");
    if (const std::string &density = settings.own.get<GasSettings>().initial_density;
        !density.empty())
      check_expression(density, settings.dimension, settings.place("Initial state/Density"));
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return with_dimension(settings.dimension,
                          [&](auto dim)
                          {
                            return on_domain(make_domain<dim>(settings, communicator, warnings),
                                             make_collocation_solver<dim>);
                          });
  }

  SmallWaves small_waves(const Case &settings) const override
  {
    return {settings.medium.sound_speed, settings.medium.density};
  }

  FarSystems far_systems() const override
  {
    return {symmetric_system<1>, symmetric_system<2>, symmetric_system<3>};
  }

  /// Between adiabatic walls the temperature stays, and the density falls with the pressure.
  double expansion_by_friction(const Case &settings) const override
  {
    return settings.own.get<GasSettings>().specific_heat_ratio /
           (settings.medium.density * std::pow(settings.medium.sound_speed, 2));
  }

  bool has_own_initial_state(const Case &settings) const override
  {
    return !settings.own.get<GasSettings>().initial_density.empty();
  }
};

const bool is_registered = register_equation(std::make_unique<Compressible>()) &&
                           register_keys({{"Medium", medium_keys, {"compressible"}},
                                          {"Initial state", initial_keys, {"compressible"}}});
} // namespace
} // namespace anechoic::compressible
