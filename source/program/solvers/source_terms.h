#pragma once

#include "input/case.h"
#include "input/expression.h"

namespace anechoic
{
/// A part of the rate of one field of (u, P): a factor in space, which solvers store, times one in
/// time, and perhaps one in both.
struct SourceTerm
{
  /// Throws an input error unless the factors in space are finite there at the start.
  template <int dim>
  double stored_factor(const SmallVector<dim> &x) const
  {
    if (mixed)
      mixed->finite_value(x, 0);
    return scale * in_space.finite_value(x, 0);
  }

  int field;
  double scale;
  Place place;
  Expression in_space;
  Expression in_time;
  std::optional<Expression> mixed;
  bool is_uniform; ///< whether in_space is a constant
};

/// Of the case's pressure rate and force.
std::vector<SourceTerm> source_terms(const Case &settings);
} // namespace anechoic
