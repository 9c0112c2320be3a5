#include "support/nearest_points.h"

// Boost.Geometry includes headers that Boost itself has deprecated.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/algorithms/covered_by.hpp>
#include <boost/geometry/geometries/box.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace anechoic
{
namespace
{
using TreePoint = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
using TreeEntry = std::pair<TreePoint, std::size_t>;

TreePoint tree_point(const SmallVector<3> &x)
{
  return {x[0], x[1], x[2]};
}
} // namespace

struct NearestPoints::Tree
{
  template <typename Query>
  std::vector<std::size_t> places(const Query &query) const
  {
    std::vector<TreeEntry> found;
    entries.query(query, std::back_inserter(found));
    std::vector<std::size_t> result(found.size());
    std::transform(found.begin(), found.end(), result.begin(),
                   [](const TreeEntry &entry) { return entry.second; });
    return result;
  }

  boost::geometry::index::rtree<TreeEntry, boost::geometry::index::linear<16>> entries;
};

NearestPoints::NearestPoints(const std::vector<SmallVector<3>> &points)
    : tree(std::make_unique<Tree>())
{
  std::vector<TreeEntry> entries;
  entries.reserve(points.size());
  for (const SmallVector<3> &x : points)
    entries.emplace_back(tree_point(x), entries.size());
  tree->entries = {entries.begin(), entries.end()};
}

NearestPoints::~NearestPoints() = default;

std::vector<std::size_t> NearestPoints::to(const SmallVector<3> &point, unsigned int count) const
{
  return tree->places(boost::geometry::index::nearest(tree_point(point), count));
}

std::vector<std::size_t> NearestPoints::within(const SmallVector<3> &lower,
                                               const SmallVector<3> &upper) const
{
  return tree->places(boost::geometry::index::covered_by(
      boost::geometry::model::box<TreePoint>(tree_point(lower), tree_point(upper))));
}
} // namespace anechoic
