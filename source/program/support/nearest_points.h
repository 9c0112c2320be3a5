#pragma once

#include "support/in_3d.h"

#include <memory>
#include <vector>

namespace anechoic
{
/// Searches among fixed points, in logarithmic time.
class NearestPoints
{
public:
  explicit NearestPoints(const std::vector<SmallVector<3>> &points);
  ~NearestPoints();

  /// The places in that list of up to @p count points, in no order.
  std::vector<std::size_t> to(const SmallVector<3> &point, unsigned int count = 1) const;

  /// The same for all points in a box.
  std::vector<std::size_t> within(const SmallVector<3> &lower, const SmallVector<3> &upper) const;

private:
  struct Tree;
  std::unique_ptr<Tree> tree;
};
} // namespace anechoic
