#pragma once

#include "input/discretization.h"

namespace anechoic
{
/// What advection and the wave equation have in common: one field, which stands where the pressure
/// does, and finite differences.
class SingleFieldEquation : public Equation
{
public:
  SingleFieldEquation()
  {
    fields = {"pressure", "p", "pressure", false};
    ignored_keys = {{"Medium", {"Density"}, "by advection and the wave equation"}};
  }

  void complete(Case &settings, Warnings & /*warnings*/) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    keys.method = keys.method.value_or(Method::finite_difference);
    refuse_if(!keys.has_finite_differences(), settings.place("Discretization/Method"),
              "advection and the wave equation need finite difference. Use that, or auto.");
    refuse_if(settings.medium.viscosity > 0, settings.place("Medium/Viscosity"),
              "these equations have no viscosity. Remove this key.");
    choose_time_scheme(settings, {TimeScheme::runge_kutta, TimeScheme::sbp, TimeScheme::lobatto},
                       "advection and the wave equation support runge kutta, sbp and lobatto.");
  }

  /// This inertia leaves the field unscaled.
  SmallWaves small_waves(const Case &settings) const final
  {
    return {settings.medium.sound_speed, 1 / settings.medium.sound_speed};
  }
};
} // namespace anechoic
