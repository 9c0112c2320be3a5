#pragma once

#include "input/case.h"

namespace anechoic
{
/// Fills in the defaults that depend on other keys, and checks the keys against each other.
void complete_and_validate(Case &settings, Warnings &warnings);
} // namespace anechoic
