#pragma once

#include "input/case.h"

namespace anechoic::wave_tank
{
/// Declares the keys that only the equations with this name read.
void register_tank_keys(const std::string &equations);

/// Refuses what a tank cannot have, and fills in the defaults of a sea that need no mesh.
void check_tank_keys(Case &settings);
} // namespace anechoic::wave_tank
