#pragma once

#include <anechoic/equations/small_vector.h>

#include <deal.II/base/tensor.h>

namespace anechoic
{
template <int dim>
dealii::Tensor<1, dim> to_tensor(const SmallVector<dim> &vector)
{
  dealii::Tensor<1, dim> tensor;
  for (int d = 0; d < dim; ++d)
    tensor[d] = vector[d];
  return tensor;
}
} // namespace anechoic
