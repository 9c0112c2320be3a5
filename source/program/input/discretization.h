#pragma once

#include "input/case.h"

namespace anechoic
{
/// The method that the keys ask for: the one named or, if that is `auto`, the first that has the
/// time scheme. Equation::complete() starts from this.
Method method_asked_for(const DiscretizationSettings &keys);

/// Sets the time scheme to the first of the @p schemes unless the user has chosen one. Refuses any
/// other with this @p advice.
void choose_time_scheme(Case &settings, const std::vector<TimeScheme> &schemes,
                        const std::string &advice);

/// The same for a method that has only explicit Runge-Kutta steps.
void choose_runge_kutta(Case &settings);

/// Fills in the other keys of the method that Equation::complete() has chosen, and warns of those
/// that it ignores. The time step and the linear solver wait for the mesh.
void complete_discretization(Case &settings, Warnings &warnings);
} // namespace anechoic
