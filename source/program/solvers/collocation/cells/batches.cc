#include "solvers/collocation/cells/batches.h"

#include <algorithm>
#include <utility>

namespace anechoic::collocation
{
namespace
{
/// The largest tile has 2 to this power cells each way.
template <int dim>
constexpr int top_level = dim == 3 ? 2 : 4;
static_assert(1 << top_level<2> == reach_in_batches && 1 << 2 * top_level<3> == reach_in_batches);

/// A cell's place in a grid, with the last axis first.
template <int dim>
struct GridCell
{
  bool operator<(const GridCell &other) const { return indices < other.indices; }

  std::array<std::uint64_t, dim> tile(int level) const
  {
    std::array<std::uint64_t, dim> result = indices;
    for (std::uint64_t &index : result)
      index >>= level;
    return result;
  }

  std::array<std::uint64_t, dim> indices;
  int cell;
};

template <int dim>
std::vector<GridCell<dim>> places_by_position(const std::vector<int> &cells,
                                              const LocalMesh<dim> &mesh)
{
  const BoundingBox<dim> first(mesh.geometry.nodes(mesh.cells[cells[0]].map, 1));
  const double resolution = 1e-4 * first.diameter();
  std::vector<GridCell<dim>> places;
  std::array<std::vector<double>, dim> coordinates;
  for (const int cell : cells)
  {
    places.push_back({{}, cell});
    const SmallVector<dim> offset = mesh.geometry.centre(mesh.cells[cell].map) - first.lower;
    for (int d = 0; d < dim; ++d)
      coordinates[dim - 1 - d].push_back(std::round(offset[d] / resolution));
  }
  for (int d = 0; d < dim; ++d)
  {
    std::vector<double> line = coordinates[d];
    std::sort(line.begin(), line.end());
    line.erase(std::unique(line.begin(), line.end()), line.end());
    for (std::size_t i = 0; i < places.size(); ++i)
      places[i].indices[d] =
          std::lower_bound(line.begin(), line.end(), coordinates[d][i]) - line.begin();
  }
  std::sort(places.begin(), places.end());
  return places;
}

/// The descendants of a coarse cell form a grid, and the last bits of their ids say where.
template <int dim>
std::vector<GridCell<dim>> places_by_descent(const std::vector<int> &cells,
                                             const LocalMesh<dim> &mesh)
{
  std::vector<GridCell<dim>> places;
  for (const int cell : cells)
  {
    const std::uint64_t id = mesh.cells[cell].id;
    GridCell<dim> &place =
        places.emplace_back(GridCell<dim>{{id >> dim * top_level<dim> << top_level<dim>}, cell});
    for (int bit = 0; bit < dim * top_level<dim>; ++bit)
      place.indices[dim - 1 - bit % dim] |= (id >> bit & 1U) << bit / dim;
  }
  return places;
}

/// Gives each lane a square tile, so that only the faces around it need a gather. What fills no
/// set of tiles goes into smaller ones. This suits any shape of a rank's part, and keeps the
/// neighbours of a cell near it in memory.
template <int dim>
std::vector<int> in_tiles(std::vector<GridCell<dim>> places)
{
  std::vector<int> cells;
  for (int level = top_level<dim>; level >= 0; --level)
  {
    std::sort(places.begin(), places.end(),
              [&](const GridCell<dim> &a, const GridCell<dim> &b)
              { return a.tile(level) == b.tile(level) ? a < b : a.tile(level) < b.tile(level); });
    const std::size_t size = std::size_t{1} << dim * level;
    std::vector<std::size_t> starts;
    for (std::size_t i = 0; i + size <= places.size(); ++i)
      if (places[i].tile(level) == places[i + size - 1].tile(level))
      {
        starts.push_back(i);
        i += size - 1;
      }
    constexpr int taken = -1;
    for (std::size_t tile = 0; tile + n_lanes <= starts.size(); tile += n_lanes)
      for (std::size_t i = 0; i < size; ++i)
        for (int lane = 0; lane < n_lanes; ++lane)
          cells.push_back(std::exchange(places[starts[tile + lane] + i].cell, taken));
    places.erase(std::remove_if(places.begin(), places.end(),
                                [](const GridCell<dim> &place) { return place.cell == taken; }),
                 places.end());
  }
  for (const GridCell<dim> &place : places)
    cells.push_back(place.cell);
  return cells;
}

/// How many batches the faces must pick their neighbours from, where those are among the cells.
template <int dim>
std::size_t count_gathers(const Batches &batches, const LocalMesh<dim> &mesh)
{
  std::vector<int> slots(mesh.cells.size(), -1);
  for_each_lane(batches,
                [&](int batch, int lane, int cell)
                {
                  if (!batches.is_padding(batch, lane))
                    slots[cell] = batch * n_lanes + lane;
                });
  std::size_t count = 0;
  std::vector<int> sources;
  for (int batch = 0; batch < batches.n_batches; ++batch)
    for (int face = 0; face < 2 * dim; ++face)
    {
      sources.clear();
      bool keeps_lanes = true;
      for (int lane = 0; lane < n_lanes && !batches.is_padding(batch, lane); ++lane)
      {
        const int other = mesh.cells[batches.cell(batch, lane)].neighbours[face].cell;
        if (other < 0 || slots[other] < 0)
          continue;
        keeps_lanes = keeps_lanes && slots[other] % n_lanes == lane;
        if (std::find(sources.begin(), sources.end(), slots[other] / n_lanes) == sources.end())
          sources.push_back(slots[other] / n_lanes);
      }
      count += keeps_lanes && sources.size() == 1 ? 0 : sources.size();
    }
  return count;
}
} // namespace

template <int dim>
Batches make_batches(std::vector<int> cells, const LocalMesh<dim> &mesh)
{
  const std::vector<GridCell<dim>> places = mesh.cells[cells[0]].cartesian
                                                ? places_by_position(cells, mesh)
                                                : places_by_descent(cells, mesh);
  std::transform(places.begin(), places.end(), cells.begin(), std::mem_fn(&GridCell<dim>::cell));
  const auto n_cells = static_cast<int>(cells.size());
  const int n_batches = (n_cells + n_lanes - 1) / n_lanes;
  const Batches runs{n_cells, n_batches, std::move(cells), true};
  const Batches tiles{n_cells, n_batches, in_tiles(places), false};
  // Runs of rows can be better in a strip or a small box. In a large one, the next row is too far
  // away to be found in the cache.
  const std::size_t worth_of_nearness = n_batches > 1000 ? n_batches : 0;
  return count_gathers(tiles, mesh) < count_gathers(runs, mesh) + worth_of_nearness ? tiles : runs;
}

ANECHOIC_IN_EACH_DIMENSION(make_batches);
} // namespace anechoic::collocation
