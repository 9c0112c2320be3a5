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

/// Gives each open face its layer, and writes every choice back into @p settings.
void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings, Warnings &warnings);

/// Chooses the rows and the time step, once @p plan has its layers, and writes the choices into
/// @p settings.
void lay_out_rows(TankPlan &plan, const TankSurvey &start, Case &settings);
} // namespace anechoic::wave_tank
