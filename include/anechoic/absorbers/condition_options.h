#pragma once

namespace anechoic
{
enum class ConditionForm
{
  /// Penalises each entering mode.
  characteristic,
  /// For low-Mach flow: imposes the same relation through the momentum equation alone, and leaves
  /// the mass balance as it is. It has no penalty, and suits Taylor-Hood elements.
  impedance,
  /// These two reflect, and are for a vector and then a scalar. The first stops the flow across the
  /// face, through the mass balance; the second holds the pressure or depth, through the momentum.
  /// With an incoming wave they impose its value, so that must be zero on a rigid face.
  wall,
  fixed_pressure
};

struct ConditionOptions
{
  ConditionForm form = ConditionForm::characteristic;

  /// In units of each mode's speed; at least 0.5.
  double penalty = 1;

  /// Also penalises the modes of speed zero, such as the tangential velocity at rest, at this
  /// multiple of the wave speed. That is the condition as Storti published it. It is stable but
  /// inconsistent, so use it only to compare.
  double neutral_penalty = 0;
};
} // namespace anechoic
