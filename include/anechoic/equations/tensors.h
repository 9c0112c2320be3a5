#pragma once

#include <anechoic/equations/small_vector.h>

#include <deal.II/base/tensor.h>

namespace anechoic
{
/// Returns @p vector as a deal.II tensor. small_vector() converts the other way.
template <int dim>
dealii::Tensor<1, dim> to_tensor(const SmallVector<dim> &vector)
{
  dealii::Tensor<1, dim> tensor;
  for (int d = 0; d < dim; ++d)
    tensor[d] = vector[d];
  return tensor;
}
} // namespace anechoic
