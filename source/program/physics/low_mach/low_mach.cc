#include "input/far_system.h"
#include "physics/low_mach/solvers.h"
#include "solvers/solver.h"
#include "support/dimensions.h"

#include <fmt/format.h>

namespace anechoic::low_mach
{
namespace
{
template <int dim>
HyperbolicSystem<dim> scaled_system(const Fluid<dim> &fluid)
{
  return with_scaled_pressure(low_mach_system(fluid), fluid);
}

void check_mach_number(const Case &settings, Warnings &warnings)
{
  const double mach = settings.medium.speed() / settings.medium.sound_speed;
  const Place place = settings.place("Medium/Mean flow");
  refuse_if(
      mach >= 1, place,
      fmt::format(
          "is at Mach {:.3g}, which is not low. Set Medium/Sound speed; it is 1 if not given.",
          mach));
  if (mach > 0.3)
    warnings.add(
        place,
        fmt::format("is at Mach {:.3g}. The low mach equations keep the density constant and do "
                    "not convect the pressure, which is accurate only to about Mach 0.3.",
                    mach));
}

class LowMach final : public Equation
{
public:
  LowMach()
  {
    name = "low mach";
    description = "Low mach is nonlinear, slightly compressible flow, and uses the total velocity.";
    fields = {"pressure", "p", "pressure"};
    is_nonlinear = rules.carries_vortices = rules.takes_higher_order = true;
    rules.convects_scalar = false;
  }

  void complete(Case &settings, Warnings &warnings) const override
  {
    DiscretizationSettings &keys = settings.discretization;
    keys.method = keys.method.value_or(Method::finite_element);
    refuse_if(!keys.has_finite_elements(), settings.place("Discretization/Method"),
              "a flow needs finite element. Use that, or auto.");
    keys.time_scheme = keys.time_scheme.value_or(keys.theta ? TimeScheme::theta : TimeScheme::bdf2);
    check_mach_number(settings, warnings);
  }

  SolverMaker plan(Case &settings, const Communicator &communicator,
                   Warnings &warnings) const override
  {
    return with_dimension(settings.dimension,
                          [&](auto dim)
                          {
                            return on_domain(make_domain<dim>(settings, communicator, warnings),
                                             make_finite_element_solver<dim>);
                          });
  }

  SmallWaves small_waves(const Case &settings) const override
  {
    return {settings.medium.sound_speed, settings.medium.density};
  }

  FarSystems far_systems() const override
  {
    return {scaled_system<1>, scaled_system<2>, scaled_system<3>};
  }

  /// These equations do not convect the pressure.
  double entering_speed(const MediumAtFace &medium) const override
  {
    return std::hypot(medium.wave_speed, medium.normal_flow / 2) - medium.normal_flow / 2;
  }

  double velocity_of_wave(double scalar, const MediumAtFace &medium) const override
  {
    return scalar * (entering_speed(medium) / medium.wave_speed);
  }

  double scalar_of_wave(double velocity, const MediumAtFace &medium) const override
  {
    return velocity / (entering_speed(medium) / medium.wave_speed);
  }
};

const bool is_registered = register_equation(std::make_unique<LowMach>());
} // namespace
} // namespace anechoic::low_mach
