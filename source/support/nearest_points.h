#pragma once

#include <anechoic/equations/small_vector.h>

#include <algorithm>
#include <memory>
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

/// Searches among fixed points, in logarithmic time.
class NearestPoints
{
public:
  explicit NearestPoints(const std::vector<SmallVector<3>> &points);
  ~NearestPoints();

  /// The places in that list of up to @p count points, in no order.
  std::vector<std::size_t> to(const SmallVector<3> &point, unsigned int count = 1) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
};
} // namespace anechoic
