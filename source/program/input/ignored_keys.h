#pragma once

#include "input/case.h"

namespace anechoic
{
/// Refuses keys of other equations that would be mistaken for data, such as an initial Elevation
/// in acoustics.
void refuse_foreign_keys(const Case &settings);

/// Warns of keys that differ from their defaults, and that the equations or the method never read.
/// Those of the discretisation, and those that a designed layer leaves unused, are found where
/// these are chosen.
void warn_of_ignored_keys(const Case &settings, Warnings &warnings);
} // namespace anechoic
