#pragma once

namespace anechoic
{
/// The kind of boundary condition, and the way in which it is imposed.
enum class ConditionForm
{
  /// Penalises each characteristic mode that enters the domain.
  characteristic,
  /// Imposes the characteristic relation through the momentum equation alone, and leaves the mass
  /// balance unchanged. This form is meant for low-Mach flow and suits Taylor-Hood elements. It
  /// does not use the penalty factor.
  impedance,
  /// A reflecting wall, which stops the flow across the face through the mass balance. The unknowns
  /// must be a vector followed by a scalar. If an incoming wave is given, its normal velocity is
  /// imposed, so that velocity must be zero on a rigid face.
  wall,
  /// A reflecting boundary that holds the pressure or depth fixed through the momentum equation.
  /// The unknowns must be a vector followed by a scalar. If an incoming wave is given, its pressure
  /// or depth is imposed.
  fixed_pressure
};

/// The choice of a boundary condition and its penalties.
struct ConditionOptions
{
  ConditionForm form = ConditionForm::characteristic;

  /// The penalty on each entering mode, as a multiple of the mode's speed. It must be at least 0.5.
  double penalty = 1;

  /// The penalty on the modes of speed zero, such as the tangential velocity in a medium at rest,
  /// as a multiple of the wave speed. A positive value gives the condition as Storti published it.
  /// That condition is stable but inconsistent, so use it only for comparison.
  double neutral_penalty = 0;
};
} // namespace anechoic
