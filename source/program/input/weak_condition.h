#pragma once

#include "input/case.h"
#include "input/flow_direction.h"

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
/// The face term that stands for a boundary's condition in finite elements.
template <int dim>
ConditionOptions weak_condition(const BoundarySettings &boundary, const SmallVector<dim> &normal,
                                const Case &settings)
{
  const LinearAcoustics<dim> equations = small_waves_of<dim>(settings);
  const bool has_velocity = !boundary.incoming.velocity.empty();
  switch (boundary.condition)
  {
    case Condition::wall:
    case Condition::no_slip:
    case Condition::impedance:
      return {ConditionForm::wall};
    case Condition::prescribed:
      if (!(has_velocity && boundary.has_incoming_pressure()) && !flow_enters(equations, normal))
        return {has_velocity ? ConditionForm::wall : ConditionForm::fixed_pressure};
      break;
    case Condition::penalized:
      return {ConditionForm::penalized, *boundary.penalty};
    case Condition::characteristic:
    case Condition::exact:
    case Condition::level:
      break;
  }
  if (boundary.penalty == 1 &&
      (!settings.equation->rules.convects_scalar || equations.is_at_rest()))
    return {ConditionForm::impedance};
  return {ConditionForm::characteristic, *boundary.penalty};
}
} // namespace anechoic
