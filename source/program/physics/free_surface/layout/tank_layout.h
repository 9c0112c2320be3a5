#pragma once

#include "physics/free_surface/layout/tank_plan.h"

/// @file
/// The stages that plan a tank, in their order. Each writes its choices back into the case.

namespace anechoic::wave_tank
{
/// These two return the user's region alone, with no layers and no rows yet.
TankPlan plan_box(const Case &settings, Warnings &warnings);
TankPlan plan_meshed_region(Case &settings, const Communicator &communicator, Warnings &warnings);

/// What the bed and the initial state are like.
struct TankSurvey
{
  double shallowest = never;
  double deepest = 0;
  double amplitude = 0;
  double steepest = 0;
  double period = 0;
  /// Whether the water will overturn or run dry, as after a dam break. It then needs square cells.
  bool is_violent = false;
};

/// Also gives @p plan its current and its initial surface, and checks them.
TankSurvey survey_tank(TankPlan &plan, const Case &settings);

/// Gives each open face its layer.
void add_tank_layers(TankPlan &plan, const TankSurvey &start, Case &settings, Warnings &warnings);

/// Chooses the rows and the time step.
void lay_out_rows(TankPlan &plan, const TankSurvey &start, Case &settings);
} // namespace anechoic::wave_tank
