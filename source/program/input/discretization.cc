#include "input/discretization.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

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

void require_scheme(const Case &settings, const std::vector<TimeScheme> &schemes,
                    const std::string &advice)
{
  if (std::find(schemes.begin(), schemes.end(), settings.discretization.time_scheme) ==
      schemes.end())
    throw input_error(settings.place("Discretization/Time scheme"), advice);
}

bool fits_viscous_line(const Case &settings)
{
  return settings.equations == Equations::acoustics && settings.dimension == 1 &&
         settings.mesh.is_box();
}

Method first_method_that_fits(const Case &settings)
{
  const DiscretizationSettings &keys = settings.discretization;
  if (settings.equations == Equations::low_mach || settings.is_tank())
    return Method::finite_element;
  if (settings.has_one_field() || keys.is_sbp_in_time())
    return Method::finite_difference;
  const bool is_implicit = settings.medium.viscosity > 0 || keys.time_scheme == TimeScheme::theta;
  if (keys.time_scheme == TimeScheme::bdf2 ||
      (is_implicit && (!fits_viscous_line(settings) || keys.theta.value_or(0.5) != 0.5)))
    return Method::finite_element;
  return Method::collocation;
}

void complete_viscous_line(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  if (keys.theta.value_or(0.5) != 0.5)
    throw input_error(settings.place("Discretization/Theta"),
                      "must be 0.5, except with Method = finite element.");
  keys.penalty_form = keys.penalty_form.value_or(PenaltyForm::flux);
  const bool is_published = keys.penalty_form == PenaltyForm::published;
  keys.kernel = keys.kernel.value_or(is_published ? ConvolutionMethod::convolution_quadrature
                                                  : ConvolutionMethod::exponentials);
  if (is_published && keys.kernel == ConvolutionMethod::exponentials)
    throw input_error(
        settings.place("Discretization/Kernel"),
        "the published penalties need convolution quadrature. Use that, or Penalty form = flux.");
  if (is_published && std::abs(settings.medium.mean_flow[0]) >= settings.medium.sound_speed)
    throw input_error(
        settings.place("Discretization/Penalty form"),
        "the published penalties are unstable unless the flow is subsonic. Use flux.");
}

/// What collocation and finite differences have in common.
void complete_sbp_method(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  const bool is_viscous = settings.medium.viscosity > 0;
  if (settings.equations == Equations::low_mach ||
      (is_viscous && !fits_viscous_line(settings) && !settings.has_one_field()))
    throw input_error(settings.place("Discretization/Method"),
                      "a flow, or a viscosity anywhere but in a 1D box, needs finite element. Use "
                      "that, or auto.");
  keys.time_scheme =
      keys.time_scheme.value_or(is_viscous ? TimeScheme::theta : TimeScheme::runge_kutta);
  if (fits_viscous_line(settings) && keys.time_scheme == TimeScheme::theta)
    complete_viscous_line(settings);
  else if (is_viscous)
    require_scheme(settings, {}, "with a viscosity, this method takes only theta.");
  else if (keys.has_finite_differences() && settings.equations == Equations::acoustics &&
           settings.dimension == 2)
    require_scheme(settings, {TimeScheme::runge_kutta, TimeScheme::sbp, TimeScheme::lobatto},
                   "finite differences take runge kutta, sbp or lobatto.");
  else
    require_scheme(settings, {TimeScheme::runge_kutta},
                   "these equations and this method take runge kutta. Theta and bdf2 need Method = "
                   "finite element; sbp and lobatto need finite differences for 2D acoustics.");
  ignore(settings, "Linear solver", keys.linear_solver, "without finite elements");
  ignore(settings, "Solver tolerance", keys.solver_tolerance, "without finite elements");
  ignore(settings, "Solver iterations", keys.solver_iterations, "without finite elements");
}

void complete_finite_differences(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  if (!settings.mesh.is_box())
    throw input_error(settings.place("Discretization/Method"),
                      "finite differences need a box. Give the mesh by its corners and Cells.");
  ignore(settings, "Degree", keys.degree, "by finite differences, which go by Order");
  keys.periodic_closure = keys.periodic_closure.value_or(PeriodicClosure::stencil);
  if (keys.time_scheme == TimeScheme::lobatto)
    keys.time_nodes = keys.time_nodes.value_or(4);
  if (keys.time_scheme == TimeScheme::sbp)
    keys.penalty_form = keys.penalty_form.value_or(PenaltyForm::flux);
}

void ignore_unused_keys(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  if (keys.time_scheme != TimeScheme::lobatto)
    ignore(settings, "Time nodes", keys.time_nodes, "unless Time scheme = lobatto");
  if (!settings.is_viscous_line())
    ignore(settings, "Kernel", keys.kernel, "except by the viscous 1D system");
  if (!settings.is_viscous_line() && keys.time_scheme != TimeScheme::sbp)
    ignore(settings, "Penalty form", keys.penalty_form,
           "except by the viscous 1D system and Time scheme = sbp");
  if (keys.has_finite_differences())
    return;
  ignore(settings, "Periodic closure", keys.periodic_closure, "without finite differences");
  if (std::exchange(keys.order, 4) != 4)
    settings.warn(settings.place("Discretization/Order"),
                  "is ignored without Method = finite difference; elements go by Degree.");
}

void complete_finite_elements(Case &settings)
{
  DiscretizationSettings &discretization = settings.discretization;
  discretization.degree = discretization.degree.value_or(settings.dimension == 3 ? 2 : 3);
  if (discretization.degree < 2)
    throw input_error(settings.place("Discretization/Degree"),
                      "Taylor-Hood elements need a velocity of degree 2 or more. Raise it.");
  const bool prefers_theta = settings.equations != Equations::low_mach || discretization.theta;
  discretization.time_scheme =
      discretization.time_scheme.value_or(prefers_theta ? TimeScheme::theta : TimeScheme::bdf2);
  require_scheme(settings, {TimeScheme::theta, TimeScheme::bdf2},
                 "finite elements take theta or bdf2.");
  discretization.solver_tolerance = discretization.solver_tolerance.value_or(1e-5);
  discretization.solver_iterations = discretization.solver_iterations.value_or(300);
}

void complete_tank(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  keys.degree = keys.degree.value_or(2);
  keys.time_scheme = keys.time_scheme.value_or(TimeScheme::bdf2);
  for (const auto &[key, fits] : {std::pair{"Method", keys.has_finite_elements()},
                                  {"Degree", keys.degree == 2},
                                  {"Time scheme", keys.time_scheme == TimeScheme::bdf2}})
    if (!fits)
      throw input_error(settings.place(std::string("Discretization/") + key),
                        "the tank has finite elements of degree 2, and bdf2. Leave this auto.");
  keys.solver_tolerance = keys.solver_tolerance.value_or(1e-5);
  keys.solver_iterations = keys.solver_iterations.value_or(300);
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
  discretization.method = discretization.method.value_or(first_method_that_fits(settings));
  if (settings.has_one_field() && !discretization.has_finite_differences())
    throw input_error(settings.place("Discretization/Method"),
                      "advection and the wave equation need finite difference. Use that, or auto.");
  if (settings.has_one_field() && settings.medium.viscosity > 0)
    throw input_error(settings.place("Medium/Viscosity"), "these equations have none. Remove it.");
  if (settings.is_shallow_water() && discretization.has_finite_differences())
    throw input_error(settings.place("Discretization/Method"),
                      "shallow water takes collocation or finite element. Use one, or auto.");
  if (settings.is_tank())
    complete_tank(settings);
  else if (discretization.has_finite_elements())
    complete_finite_elements(settings);
  else
    complete_sbp_method(settings);
  if (discretization.has_finite_differences())
    complete_finite_differences(settings);
  else
    discretization.degree = discretization.degree.value_or(5);
  ignore_unused_keys(settings);

  if (discretization.time_scheme == TimeScheme::theta)
    discretization.theta = discretization.theta.value_or(0.5);
  else
    ignore(settings, "Theta", discretization.theta, "unless Time scheme = theta");
  if (settings.equations == Equations::low_mach)
    check_mach_number(settings);
}
} // namespace anechoic
