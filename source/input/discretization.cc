#include "input/discretization.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <typename T>
void ignore(Case &settings, const std::string &key, std::optional<T> &value,
            const std::string &reason)
{
  if (value)
    settings.warn(settings.place("Discretization/" + key), "is ignored " + reason + ".");
  value.reset();
}

void complete_collocation(Case &settings)
{
  DiscretizationSettings &discretization = settings.discretization;
  if (settings.equations == Equations::low_mach || settings.medium.viscosity > 0)
    throw input_error(settings.place("Discretization/Method"),
                      "collocation solves only inviscid acoustics. Use finite element, or auto.");
  discretization.degree = discretization.degree.value_or(5);
  discretization.time_scheme = discretization.time_scheme.value_or(TimeScheme::runge_kutta);
  if (discretization.time_scheme != TimeScheme::runge_kutta)
    throw input_error(settings.place("Discretization/Time scheme"),
                      "collocation is explicit. Use runge kutta, or Method = finite element.");
  ignore(settings, "Linear solver", discretization.linear_solver, "by collocation");
  ignore(settings, "Solver tolerance", discretization.solver_tolerance, "by collocation");
  ignore(settings, "Solver iterations", discretization.solver_iterations, "by collocation");
}

void complete_finite_elements(Case &settings)
{
  DiscretizationSettings &discretization = settings.discretization;
  discretization.degree = discretization.degree.value_or(settings.dimension == 3 ? 2 : 3);
  if (discretization.degree < 2)
    throw input_error(settings.place("Discretization/Degree"),
                      "Taylor-Hood elements need a velocity of degree 2 or more. Raise it.");
  const bool prefers_theta = settings.equations == Equations::acoustics || discretization.theta;
  discretization.time_scheme =
      discretization.time_scheme.value_or(prefers_theta ? TimeScheme::theta : TimeScheme::bdf2);
  if (discretization.time_scheme == TimeScheme::runge_kutta)
    throw input_error(settings.place("Discretization/Time scheme"),
                      "finite elements are implicit. Use theta or bdf2.");
  discretization.solver_tolerance = discretization.solver_tolerance.value_or(1e-5);
  discretization.solver_iterations = discretization.solver_iterations.value_or(300);
}

void check_mach_number(Case &settings)
{
  double square = 0;
  for (const double component : settings.medium.mean_flow)
    square += component * component;
  const double mach = std::sqrt(square) / settings.medium.sound_speed;
  const Place place = settings.place("Medium/Mean flow");
  if (mach >= 1)
    throw input_error(
        place,
        fmt::format(
            "is at Mach {:.3g}, which is not low. Set Medium/Sound speed; it is 1 if not given.",
            mach));
  if (mach > 0.3)
    settings.warn(
        place,
        fmt::format("is at Mach {:.3g}. The low mach equations keep the density constant and do "
                    "not convect the pressure, which is accurate only to about Mach 0.3.",
                    mach));
}
} // namespace

void complete_discretization(Case &settings)
{
  DiscretizationSettings &discretization = settings.discretization;
  const bool is_flow = settings.equations == Equations::low_mach;
  const bool is_implicit =
      discretization.time_scheme.value_or(TimeScheme::runge_kutta) != TimeScheme::runge_kutta;
  discretization.method = discretization.method.value_or(
      is_flow || is_implicit || settings.medium.viscosity > 0 ? Method::finite_element
                                                              : Method::collocation);
  if (discretization.has_finite_elements())
    complete_finite_elements(settings);
  else
    complete_collocation(settings);

  if (discretization.time_scheme == TimeScheme::theta)
    discretization.theta = discretization.theta.value_or(0.5);
  else
    ignore(settings, "Theta", discretization.theta, "unless Time scheme = theta");
  if (is_flow)
    check_mach_number(settings);
}
} // namespace anechoic
