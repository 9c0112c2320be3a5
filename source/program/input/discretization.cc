#include "input/discretization.h"

#include <utility>

namespace anechoic
{
namespace
{
void complete_finite_differences(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  refuse_if(!settings.mesh.is_box(), settings.place("Discretization/Method"),
            "finite differences need a box. Give the mesh by its corners and Cells.");
  keys.periodic_closure = keys.periodic_closure.value_or(PeriodicClosure::stencil);
  if (keys.time_scheme == TimeScheme::lobatto)
    keys.time_nodes = keys.time_nodes.value_or(4);
  if (keys.time_scheme == TimeScheme::sbp)
    keys.penalty_form = keys.penalty_form.value_or(PenaltyForm::flux);
}

void complete_finite_elements(Case &settings)
{
  DiscretizationSettings &keys = settings.discretization;
  keys.degree = keys.degree.value_or(settings.dimension == 3 ? 2 : 3);
  refuse_if(keys.degree < 2, settings.place("Discretization/Degree"),
            "Taylor-Hood elements need a velocity of degree 2 or more. Raise it.");
  if (!settings.equation->has_vertical_axis)
    choose_time_scheme(settings, {TimeScheme::theta, TimeScheme::bdf2},
                       "finite elements support only theta and bdf2.");
  keys.solver_tolerance = keys.solver_tolerance.value_or(1e-5);
  keys.solver_iterations = keys.solver_iterations.value_or(300);
}

void drop_unused_keys(Case &settings, Warnings &warnings)
{
  DiscretizationSettings &keys = settings.discretization;
  const auto drop_if =
      [&](bool is_unused, const std::string &key, auto &value, const std::string &reason)
  {
    if (is_unused && std::exchange(value, std::nullopt))
      warnings.add(settings.place("Discretization/" + key), "is ignored " + reason + ".");
  };
  const bool has_differences = keys.has_finite_differences();
  const std::string no_elements = "without finite elements";
  drop_if(!keys.has_finite_elements(), "Linear solver", keys.linear_solver, no_elements);
  drop_if(!keys.has_finite_elements(), "Solver tolerance", keys.solver_tolerance, no_elements);
  drop_if(!keys.has_finite_elements(), "Solver iterations", keys.solver_iterations, no_elements);
  drop_if(has_differences, "Degree", keys.degree, "by finite differences, which use Order");
  drop_if(keys.time_scheme != TimeScheme::lobatto, "Time nodes", keys.time_nodes,
          "unless Time scheme = lobatto");
  drop_if(!settings.is_viscous_line(), "Kernel", keys.kernel,
          "except by the viscous 1D system with collocation or finite differences");
  drop_if(!settings.is_viscous_line() && keys.time_scheme != TimeScheme::sbp, "Penalty form",
          keys.penalty_form,
          "except by Time scheme = sbp, and by the viscous 1D system with collocation or finite "
          "differences");
  drop_if(!has_differences, "Periodic closure", keys.periodic_closure,
          "without finite differences");
  if (!has_differences && std::exchange(keys.order, 4) != 4)
    warnings.add(settings.place("Discretization/Order"),
                 "is ignored without Method = finite difference; elements use Degree.");
  drop_if(keys.time_scheme != TimeScheme::theta, "Theta", keys.theta, "unless Time scheme = theta");
}
} // namespace

Method method_asked_for(const DiscretizationSettings &keys)
{
  switch (keys.time_scheme.value_or(TimeScheme::runge_kutta))
  {
    case TimeScheme::sbp:
    case TimeScheme::lobatto:
      return keys.method.value_or(Method::finite_difference);
    case TimeScheme::theta:
    case TimeScheme::bdf2:
    case TimeScheme::leapfrog:
      return keys.method.value_or(Method::finite_element);
    case TimeScheme::runge_kutta:
      break;
  }
  return keys.method.value_or(Method::collocation);
}

void choose_time_scheme(Case &settings, const std::vector<TimeScheme> &schemes,
                        const std::string &advice)
{
  std::optional<TimeScheme> &scheme = settings.discretization.time_scheme;
  scheme = scheme.value_or(schemes[0]);
  refuse_if(std::count(schemes.begin(), schemes.end(), *scheme) == 0,
            settings.place("Discretization/Time scheme"), advice);
}

void choose_runge_kutta(Case &settings)
{
  choose_time_scheme(settings, {TimeScheme::runge_kutta},
                     "these equations and this method need runge kutta. Theta and bdf2 need Method "
                     "= finite element; sbp and lobatto need finite differences, for advection, "
                     "the wave equation or 2D acoustics.");
}

void complete_discretization(Case &settings, Warnings &warnings)
{
  DiscretizationSettings &keys = settings.discretization;
  switch (*keys.method)
  {
    case Method::collocation:
      keys.degree = keys.degree.value_or(5);
      break;
    case Method::finite_element:
      complete_finite_elements(settings);
      break;
    case Method::finite_difference:
      complete_finite_differences(settings);
  }
  drop_unused_keys(settings, warnings);
  if (keys.time_scheme == TimeScheme::theta)
    keys.theta = keys.theta.value_or(0.5);
}
} // namespace anechoic
