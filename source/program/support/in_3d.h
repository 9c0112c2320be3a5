#pragma once

#include <anechoic/equations/small_vector.h>

#include <algorithm>
#include <vector>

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

/// The same for the coordinates that a case gives, of which there are at most three.
inline SmallVector<3> in_3d(const std::vector<double> &coordinates)
{
  SmallVector<3> padded;
  std::copy(coordinates.begin(), coordinates.end(), padded.entries.begin());
  return padded;
}

/// The inverse of in_3d().
template <int dim>
SmallVector<dim> first_entries(const SmallVector<3> &point)
{
  SmallVector<dim> part;
  std::copy_n(point.entries.begin(), dim, part.entries.begin());
  return part;
}
} // namespace anechoic
