#pragma once

#include "absorbers/flow_direction.h"
#include "input/case.h"

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/conditions.h>

namespace anechoic
{
/// The face term that stands for a boundary's condition in finite elements.
template <int dim>
ConditionOptions weak_condition(const BoundarySettings &boundary, const SmallVector<dim> &normal,
                                const Case &settings)
{
  const LinearAcoustics<dim> equations = acoustics_of<dim>(settings);
  const bool has_velocity = !boundary.incoming.velocity.empty();
  if (boundary.condition == Condition::wall)
    return {ConditionForm::wall};
  if (boundary.condition == Condition::prescribed &&
      !(has_velocity && boundary.has_incoming_pressure()) && !flow_enters(equations, normal))
    return {has_velocity ? ConditionForm::wall : ConditionForm::fixed_pressure};
  if (boundary.penalty == 1 &&
      (settings.equations == Equations::low_mach || equations.is_at_rest()))
    return {ConditionForm::impedance};
  return {ConditionForm::characteristic, *boundary.penalty};
}
} // namespace anechoic
