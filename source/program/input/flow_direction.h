#pragma once

#include <anechoic/equations/linear_acoustics.h>

namespace anechoic
{
/// A flow within this angle of a direction, in radians, counts as running along it. Users type
/// about four digits.
constexpr double flow_angle_tolerance = 1e-4;

/// Whether the mean flow enters through a face. Prescribing only the pressure or only the velocity
/// has no energy estimate there, and can be unstable.
template <int dim>
bool flow_enters(const LinearAcoustics<dim> &equations, const SmallVector<dim> &normal)
{
  return dot(equations.mean_flow(), normal) < -flow_angle_tolerance * norm(equations.mean_flow());
}
} // namespace anechoic
