#pragma once

#include "support/errors.h"
#include "support/in_3d.h"

#include <memory>
#include <string>
#include <vector>

namespace anechoic
{
/// A formula in x, y, z, t and pi, in the syntax of dealii::FunctionParser.
class Expression
{
public:
  /// Throws an input error if the formula is broken.
  Expression(const std::string &formula, const Place &place);

  /// The value, which may be infinite or NaN.
  template <int dim>
  double operator()(const SmallVector<dim> &point, double time) const
  {
    return value(in_3d(point), time);
  }

  /// The value; an input error if it is not finite.
  template <int dim>
  double finite_value(const SmallVector<dim> &point, double time) const
  {
    const double result = (*this)(point, time);
    if (!std::isfinite(result))
      throw not_finite({point.entries.begin(), point.entries.end()}, time);
    return result;
  }

private:
  double value(const SmallVector<3> &point, double time) const;
  Error not_finite(const std::vector<double> &point, double time) const;

  struct Parser;
  std::shared_ptr<Parser> parser;
  Place origin;
};

/// For what the user wrote: throws an input error if the formula is broken, misleading or beyond
/// the limits, or uses a coordinate beyond @p dimension.
void check_expression(const std::string &formula, int dimension, const Place &place);
} // namespace anechoic
