#pragma once

#include "physics/free_surface/tank_plan.h"

namespace anechoic::wave_tank
{
/// What the bed and the initial state are like.
struct TankSurvey
{
  double shallowest = never;
  double deepest = 0;
  double amplitude = 0;
  double steepest = 0;
  double period = 0;
};

/// @param plan before any layer is grown
TankSurvey survey_tank(const TankPlan &plan, const Case &settings);
} // namespace anechoic::wave_tank
