#pragma once

#include "physics/free_surface/tank_survey.h"

namespace anechoic::wave_tank
{
/// Chooses the rows and the time step, once @p plan has its layers, and writes the choices into
/// @p settings.
void lay_out_rows(TankPlan &plan, const TankSurvey &start, Case &settings);
} // namespace anechoic::wave_tank
