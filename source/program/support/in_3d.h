#pragma once

#include <anechoic/equations/small_vector.h>

#include <algorithm>

namespace anechoic
{
/// With zeros beyond its own coordinates.
template <int dim>
SmallVector<3> in_3d(const SmallVector<dim> &point)
{
  SmallVector<3> padded;
  std::copy_n(point.entries.begin(), dim, padded.entries.begin());
  return padded;
}
} // namespace anechoic
