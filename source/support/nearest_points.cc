#include "support/nearest_points.h"

// Boost.Geometry includes headers that Boost itself has deprecated.
#define BOOST_ALLOW_DEPRECATED_HEADERS
#include <boost/geometry/algorithms/comparable_distance.hpp>
#include <boost/geometry/geometries/point.hpp>
#include <boost/geometry/index/rtree.hpp>
#include <boost/geometry/strategies/strategies.hpp>

namespace anechoic
{
namespace
{
using TreePoint = boost::geometry::model::point<double, 3, boost::geometry::cs::cartesian>;
using TreeEntry = std::pair<TreePoint, std::size_t>;
} // namespace

struct NearestPoints::Tree
{
  boost::geometry::index::rtree<TreeEntry, boost::geometry::index::linear<16>> entries;
};

NearestPoints::NearestPoints(const std::vector<SmallVector<3>> &points)
    : tree(std::make_unique<Tree>())
{
  std::vector<TreeEntry> entries;
  entries.reserve(points.size());
  for (const SmallVector<3> &x : points)
    entries.emplace_back(TreePoint(x[0], x[1], x[2]), entries.size());
  tree->entries = {entries.begin(), entries.end()};
}

NearestPoints::~NearestPoints() = default;

std::vector<std::size_t> NearestPoints::to(const SmallVector<3> &point, unsigned int count) const
{
  std::vector<TreeEntry> found;
  tree->entries.query(
      boost::geometry::index::nearest(TreePoint(point[0], point[1], point[2]), count),
      std::back_inserter(found));
  std::vector<std::size_t> places(found.size());
  std::transform(found.begin(), found.end(), places.begin(),
                 [](const TreeEntry &entry) { return entry.second; });
  return places;
}
} // namespace anechoic
