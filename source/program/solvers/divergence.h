#pragma once

#include "solvers/solver.h"
#include "support/text.h"

#include <fmt/format.h>

/// @file
/// When a solution counts as diverged, and how that is reported.

namespace anechoic
{
/// How far its norm may exceed an estimate from the data. A PML can hold more than the initial
/// energy for a while, but not a hundred times as much.
constexpr double divergence_slack = 10;

inline void require_finite_start(double initial_norm, const Case &settings)
{
  refuse_if(!std::isfinite(initial_norm), settings.place("Initial state"),
            "is so large that its energy overflows. Change the units.");
}

/// Blames the time step of an explicit solver only if a step was longer than the stable one.
inline std::string explicit_remedy(double longest_step, const SolverFacts &facts, bool is_in_layer)
{
  const double stable_step = facts.automatic_time_step;
  if (longest_step > stable_step * (1 + 1e-6))
    return fmt::format("Lower Discretization/Time step; {:.3g} is estimated to be stable.",
                       stable_step);
  if (is_in_layer && !facts.layer_instability.empty())
    return facts.layer_instability;
  return is_in_layer ? "The layer is the likely cause. Give it more Cells, a lower Strength or a "
                       "larger Frequency shift, or use another Layer."
                     : "The likely cause is a boundary condition, a relaxation or a distorted cell "
                       "near that point. Check those, or refine the mesh there.";
}

inline Error divergence_error(double time, const std::string &where, const std::string &remedy)
{
  return {ExitStatus::diverged,
          fmt::format("the solution diverged at t = {:g} near {}. {}", time, where, remedy)};
}
} // namespace anechoic
