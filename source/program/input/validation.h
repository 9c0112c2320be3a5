#pragma once

#include "input/case.h"

namespace anechoic
{
/// Fills in the defaults that depend on other keys, and checks the keys against each other.
void complete_and_validate(Case &settings, Warnings &warnings);

/// Refuses keys of other equations that would be mistaken for data, such as an initial Elevation
/// in acoustics.
void refuse_foreign_keys(const Case &settings);

/// Warns of keys that differ from their defaults, and that the equations or the method never read.
/// Those of the discretisation, and those that a designed layer leaves unused, are found where
/// these are chosen.
void warn_of_ignored_keys(const Case &settings, Warnings &warnings);

/// Refuses Relaxation sections that contradict themselves or the solver. What needs the nodes, such
/// as the sign of a rate, waits for them.
void check_relaxations(const Case &settings);
} // namespace anechoic
