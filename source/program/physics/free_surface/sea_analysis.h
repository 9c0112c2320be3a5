#pragma once

#include "physics/free_surface/layout/tank_plan.h"
#include "physics/water/reflection_gauges.h"

/// @file
/// The planning for the statistics of an irregular sea.

namespace anechoic::wave_tank
{
/// Chooses the Analysis start, and for a spectrum the time after which it repeats.
void plan_sea_analysis(const TankPlan &plan, double depth, Case &settings);

/// Warns if the run is too short, or its probes too rare, for the statistics.
void check_sea_times(Case &settings, Warnings &warnings);

/// Whether the run measures an irregular sea at its gauges.
bool measures_sea(const Case &settings);

/// Empty unless the tank is two-dimensional, and the one wave maker has one of its ends.
std::optional<Flume> flume_of(const TankPlan &plan, const Case &settings);
} // namespace anechoic::wave_tank
