#pragma once

#include "physics/free_surface/tank_survey.h"

namespace anechoic::wave_tank
{
/// Gives each open face its layer, and writes every choice back into @p settings.
void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings, Warnings &warnings);
} // namespace anechoic::wave_tank
