#include "block_geometry.h"

#include "../base/messages.h"

#include <deal.II/base/bounding_box.h>
#include <deal.II/base/table.h>
#include <deal.II/numerics/rtree.h>

#include <algorithm>

namespace anechoic
{
namespace
{
/// A point this far outside every block still belongs to the nearest: a mapping of low degree does
/// not follow the blocks exactly.
constexpr double largest_excess = 0.05;

template <int dim>
dealii::BoundingBox<dim> box_around(const LayerBlock<dim> &block, double reach)
{
  std::vector<dealii::Point<dim>> points;
  for (unsigned int node = 0; node < block.base.size(); ++node)
    for (unsigned int corner = 0; corner < 1U << block.sweeps.size(); ++corner)
    {
      points.push_back(block.base[node]);
      for (unsigned int s = 0; s < block.sweeps.size(); ++s)
        points.back() += (corner >> s & 1) * reach * block.sweeps[s].full_depth *
                         block.sweeps[s].directions[node];
    }
  dealii::BoundingBox<dim> box(points);
  const auto [lower, upper] = box.get_boundary_points();
  box.extend(0.03 * lower.distance(upper));
  return box;
}

template <int dim>
class LayerManifold final : public dealii::Manifold<dim>
{
public:
  using Point = dealii::Point<dim>;
  using Coordinates = typename LayerBlock<dim>::Coordinates;

  explicit LayerManifold(std::shared_ptr<const BlockGeometry<dim>> layer_geometry)
      : geometry(std::move(layer_geometry))
  {
  }

  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<LayerManifold>(geometry);
  }

  Point get_intermediate_point(const Point &from, const Point &to, double weight) const override
  {
    const std::array<Point, 2> points{from, to};
    const std::array<double, 2> weights{1 - weight, weight};
    return get_new_point({points.data(), 2}, {weights.data(), 2});
  }

  Point get_new_point(const dealii::ArrayView<const Point> &points,
                      const dealii::ArrayView<const double> &weights) const override
  {
    return chart_of(points).mean(weights.data());
  }

  void get_new_points(const dealii::ArrayView<const Point> &points,
                      const dealii::Table<2, double> &weights,
                      dealii::ArrayView<Point> new_points) const override
  {
    const BlockChart chart = chart_of(points);
    for (unsigned int row = 0; row < new_points.size(); ++row)
      new_points[row] = chart.mean(&weights(row, 0));
  }

private:
  struct BlockChart
  {
    Point mean(const double *weights) const
    {
      Coordinates sum;
      for (std::size_t i = 0; i < coordinates.size(); ++i)
        sum += weights[i] * coordinates[i];
      return block->position(sum);
    }

    const LayerBlock<dim> *block = nullptr;
    std::vector<Coordinates> coordinates;
  };

  /// In the block that holds all the points best.
  BlockChart chart_of(const dealii::ArrayView<const Point> &points) const
  {
    BlockChart best;
    double least_excess = 1;
    for (const unsigned int b : geometry->candidates(points[0]))
    {
      BlockChart chart{&geometry->blocks[b], {}};
      double excess = -1;
      for (unsigned int i = 0; i < points.size() && excess < least_excess; ++i)
      {
        const std::optional<Coordinates> coordinates = chart.block->pull_back(points[i]);
        excess = std::max(excess, coordinates ? chart.block->excess(*coordinates) : 1);
        chart.coordinates.push_back(coordinates.value_or(Coordinates()));
      }
      if (excess < least_excess)
      {
        least_excess = excess;
        best = chart;
      }
      if (least_excess < 1e-9)
        break;
    }
    if (best.block == nullptr)
      throw std::logic_error(sentence("The point (", points[0],
                                      ") has left the layer that it was grown in. Move or scale a "
                                      "mesh before grow_layers(), and not after."));
    return best;
  }

  std::shared_ptr<const BlockGeometry<dim>> geometry;
};
} // namespace

template <int dim>
struct BlockGeometry<dim>::Index
{
  dealii::RTree<std::pair<dealii::BoundingBox<dim>, unsigned int>> boxes;
};

template <int dim>
BlockGeometry<dim>::BlockGeometry(std::vector<LayerBlock<dim>> layer_blocks, double reach)
    : blocks(std::move(layer_blocks)), index(std::make_unique<Index>())
{
  std::vector<std::pair<dealii::BoundingBox<dim>, unsigned int>> boxes;
  for (unsigned int b = 0; b < blocks.size(); ++b)
    boxes.emplace_back(box_around(blocks[b], reach), b);
  index->boxes = dealii::pack_rtree(boxes);
}

template <int dim>
BlockGeometry<dim>::~BlockGeometry() = default;

template <int dim>
std::vector<unsigned int> BlockGeometry<dim>::candidates(const dealii::Point<dim> &x) const
{
  std::vector<std::pair<dealii::BoundingBox<dim>, unsigned int>> hits;
  index->boxes.query(boost::geometry::index::intersects(x), std::back_inserter(hits));
  // The nearest is the likeliest, and ends the search.
  std::sort(hits.begin(), hits.end(),
            [&](const auto &a, const auto &b)
            { return x.distance_square(a.first.center()) < x.distance_square(b.first.center()); });
  std::vector<unsigned int> indices(hits.size());
  std::transform(hits.begin(), hits.end(), indices.begin(),
                 [](const auto &hit) { return hit.second; });
  return indices;
}

template <int dim>
Crossings<dim> BlockGeometry<dim>::crossings(const dealii::Point<dim> &x,
                                             const dealii::Point<dim> &inside) const
{
  const LayerBlock<dim> *best = nullptr;
  typename LayerBlock<dim>::Coordinates place;
  double least_excess = largest_excess;
  for (const unsigned int b : candidates(inside))
  {
    const auto coordinates = blocks[b].pull_back(inside);
    if (!coordinates || blocks[b].excess(*coordinates) >= least_excess)
      continue;
    best = &blocks[b];
    place = *coordinates;
    least_excess = best->excess(place);
    if (least_excess < 0)
      break;
  }
  if (best == nullptr)
    return {};
  bool is_behind = false;
  for (unsigned int a = best->base_dimension(); a < dim; ++a)
    is_behind = is_behind || place[a] > 0;
  if (!is_behind)
    return {};
  return best->crossings(x == inside ? place : best->pull_back(x).value_or(place));
}

template <int dim>
bool BlockGeometry<dim>::follows_axes() const
{
  for (const LayerBlock<dim> &block : blocks)
    for (const auto &sweep : block.sweeps)
      for (unsigned int node = 0; node < block.base.size(); ++node)
      {
        const dealii::Tensor<1, dim> along = block.base[node] - block.base[0];
        if (!is_along_an_axis(sweep.directions[node]) ||
            std::abs(along * sweep.directions[0]) > 1e-9 * along.norm() ||
            (sweep.directions[node] - sweep.directions[0]).norm() > 1e-9)
          return false;
      }
  return true;
}

template <int dim>
std::unique_ptr<dealii::Manifold<dim>>
make_layer_manifold(std::shared_ptr<const BlockGeometry<dim>> geometry)
{
  return std::make_unique<LayerManifold<dim>>(std::move(geometry));
}

template class BlockGeometry<2>;
template class BlockGeometry<3>;
template std::unique_ptr<dealii::Manifold<2>>
    make_layer_manifold(std::shared_ptr<const BlockGeometry<2>>);
template std::unique_ptr<dealii::Manifold<3>>
    make_layer_manifold(std::shared_ptr<const BlockGeometry<3>>);
} // namespace anechoic
