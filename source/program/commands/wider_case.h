#pragma once

#include "commands/plan.h"

namespace anechoic
{
/// The same case with the characteristic condition on its Comparison/Artificial boundaries.
Case with_artificial_boundaries_open(Case settings);

/// The same case on a domain that goes on behind each open face, with cells like those at the face.
/// @param settings in a tank, the request and not a plan
Case wider_case(Case settings);

/// Gives a @p wider case on a mesh layers whose echo is several times fainter than that of the
/// layers of @p plan, and returns them.
BetterLayers &outdo_layers(const Plan &plan, double least_strength, Case &wider);
} // namespace anechoic
