#pragma once

#include "input/case.h"

namespace anechoic
{
/// Refuses the keys of water in other equations, and what water cannot have. Reads the bed.
void check_water_case(Case &settings);
} // namespace anechoic
