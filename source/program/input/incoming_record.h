#pragma once

#include "input/case.h"

#include <functional>

namespace anechoic
{
/// The signal of a boundary's Incoming file, in the time of the run.
std::function<double(double)> incoming_record(const BoundarySettings &boundary,
                                              const Case &settings);

/// Refuses a record that does not cover the run, and warns of what had to be assumed.
void check_incoming_record(const BoundarySettings &boundary, const Case &settings,
                           Warnings &warnings);
} // namespace anechoic
