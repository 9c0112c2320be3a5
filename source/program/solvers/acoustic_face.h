#pragma once

#include "solvers/incoming_wave.h"

#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
/// A boundary of the case, for solvers that hand a state outside it to the upwind flux.
template <int dim>
struct AcousticFace
{
  AcousticFace(const BoundarySettings &boundary, const Case &settings)
      : index(static_cast<int>(&boundary - settings.boundaries.data())),
        condition(boundary.condition), penalty(*boundary.penalty), wave(boundary, settings)
  {
  }

  /// The state outside, for linear waves. An exact condition counts as the characteristic one,
  /// which it is in 1D. A wall that absorbs counts as rigid, and its solver adds the rest.
  /// @param incoming the value of the wave there
  AcousticState<dim> outside_state(const AcousticState<dim> &inside, const SmallVector<dim> &normal,
                                   const AcousticState<dim> &incoming) const
  {
    switch (condition)
    {
      case Condition::wall:
      case Condition::no_slip:
      case Condition::impedance:
        return wall_state(inside, normal);
      case Condition::characteristic:
      case Condition::exact:
      case Condition::level:
        return CharacteristicCondition(penalty).outside_state(inside, incoming);
      case Condition::penalized:
        throw std::logic_error("No outside state alone imposes the penalized condition.");
      case Condition::prescribed:
        break;
    }
    if (wave.prescribes_all(normal))
      return incoming;
    return wave.gives_velocity() ? prescribed_velocity_state(inside, normal, dot(normal, incoming))
                                 : prescribed_pressure_state(inside, incoming[dim]);
  }

  int index; ///< The boundary's place in the case.
  Condition condition;
  double penalty;
  IncomingWave<dim> wave;
};
} // namespace anechoic
