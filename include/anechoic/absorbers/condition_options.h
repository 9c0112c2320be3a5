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
  fixed_pressure,
  /// Storti's condition as he published it: the face term K c H times the deviation, where K is the
  /// penalty, c the wave speed, and H the matrix of LayerModel::slab. It is stable in any subsonic
  /// flow, but it also holds the tangential velocity, which an open boundary should leave free.
  /// ConstrainedCondition is its limit for a large K.
  penalized
};

/// The choice of a boundary condition and its penalties.
struct ConditionOptions
{
  ConditionForm form = ConditionForm::characteristic;

  /// The penalty on each entering mode, as a multiple of the mode's speed, or the K of
  /// ConditionForm::penalized. It must be at least 0.5.
  double penalty = 1;

  /// The penalty on the modes of speed zero, such as the tangential velocity in a medium at rest,
  /// as a multiple of the wave speed. A positive value is stable but inconsistent, so use it only
  /// for comparison.
  double neutral_penalty = 0;
};
} // namespace anechoic
