#pragma once

#include "input/case.h"
#include "input/formula_terms.h"

namespace anechoic
{
/// The echo above which a boundary draws a warning. The default target is meant for sound. Where
/// vortices or boundary layers leave too, a hundredth passes unless the case asks for less.
inline double judged_target(const BoundarySettings &boundary, const Case &settings)
{
  const auto is_sheared = [](const std::vector<std::string> &velocity)
  { return std::any_of(velocity.begin(), velocity.end(), varies_in_space); };
  const bool has_vorticity = is_sheared(settings.initial_state.velocity) ||
                             is_sheared(settings.source.velocity) ||
                             std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                                         [&](const BoundarySettings &other) {
                                           return other.condition == Condition::no_slip ||
                                                  is_sheared(other.incoming.velocity);
                                         });
  return settings.equation->rules.carries_vortices && has_vorticity && settings.dimension > 1 &&
                 !settings.states(path_of(boundary, "Target reflection"))
             ? 1e-2
             : boundary.target_reflection;
}
} // namespace anechoic
