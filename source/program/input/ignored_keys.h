#pragma once

#include "input/case.h"

namespace anechoic
{
/// Warns of keys that differ from their defaults, and that the equations or the method never read.
/// Those of the discretisation, and those that a designed layer leaves unused, are found where
/// these are chosen.
void warn_of_ignored_keys(Case &settings);
} // namespace anechoic
