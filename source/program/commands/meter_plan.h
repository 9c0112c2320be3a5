#pragma once

#include "commands/plan.h"

namespace anechoic
{
/// Decides whether the echo of a run is measured and against what, and resolves the key Echo meter.
/// Warns of a stated target that then nothing checks.
/// @param plan with its times resolved and its limits checked
void plan_meter(Plan &plan, Warnings &warnings);

/// A line on that decision.
std::string describe(const MeterPlan &meter);
} // namespace anechoic
