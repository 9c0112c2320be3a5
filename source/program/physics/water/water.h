#pragma once

#include "physics/water/water_settings.h"

namespace anechoic
{
/// What the equations of water have in common.
class WaterEquation : public Equation
{
public:
  WaterEquation();

  /// Refuses what water cannot have, and reads the bed.
  void check_keys(Case &settings) const override;
  void finish_plan(Case &settings, Warnings &warnings) const override;

  /// Long waves at the reference depth, whose scalar is the elevation.
  SmallWaves small_waves(const Case &settings) const final;
  bool medium_varies_along(const Case &settings, int axis) const final;

  /// Of long waves or, under a vertical axis, of waves of any length.
  double phase_speed(const Case &settings, const SmallVector<3> &x, double wavenumber) const final;
};
} // namespace anechoic
