#pragma once

#include "input/case.h"

/// @file
/// The keys of rivers and tides: the friction of the bed, the sources, and the boundaries that hold
/// a level or a discharge.

namespace anechoic::shallow_water
{
void register_river_keys(const std::string &equations);

/// Call this once the method is chosen.
void complete_river_keys(Case &settings, Warnings &warnings);

/// Chooses the Adjustment time of each level, once the plan knows the region.
void choose_adjustment_times(Case &settings);

bool has_friction(const Case &settings);

inline bool is_river_end(const BoundarySettings &boundary)
{
  return boundary.condition == Condition::level || !boundary.incoming.discharge.empty();
}
} // namespace anechoic::shallow_water
