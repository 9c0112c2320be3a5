#pragma once

#include "input/case.h"
#include "input/key.h"

namespace anechoic
{
/// The keys of the section Medium.
std::vector<Key> medium_keys(MediumSettings &medium);

/// Refuses a medium that varies if the equations cannot have one, and any broken formula.
void check_medium(const Case &settings);

/// The first key by which the medium varies.
Place varying_medium_place(const Case &settings);
} // namespace anechoic
