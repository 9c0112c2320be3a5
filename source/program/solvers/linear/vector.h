#pragma once

#include <deal.II/lac/la_parallel_vector.h>

#include <functional>

namespace anechoic
{
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;

/// What the solvers of deal.II need of a matrix.
struct MatrixFreeOperator
{
  std::function<void(Vector &, const Vector &)> vmult;
};
} // namespace anechoic
