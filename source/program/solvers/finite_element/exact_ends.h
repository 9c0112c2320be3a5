#pragma once

#include "input/case.h"

#include <anechoic/assembly/viscous_boundary.h>

#include <optional>

namespace anechoic::finite_element
{
/// The library's ViscousBoundary, behind an interface for every dimension. It does nothing unless a
/// boundary of a 1D case is exact.
template <int dim>
class ExactEnds
{
public:
  ExactEnds(const HyperbolicSystem<dim> &system, const Case &settings)
  {
    if constexpr (dim == 1)
      for (const BoundarySettings &boundary : settings.boundaries)
        if (boundary.condition == Condition::exact)
          ends.emplace(system, dealii::FEValuesExtractors::Vector(0),
                       dealii::FEValuesExtractors::Scalar(1));
  }

  /// Calls @p use with the assembler, if there is one.
  template <typename Use>
  void if_any([[maybe_unused]] const Use &use)
  {
    if constexpr (dim == 1)
      if (ends)
        use(*ends);
  }

private:
  std::optional<ViscousBoundary> ends;
};
} // namespace anechoic::finite_element
