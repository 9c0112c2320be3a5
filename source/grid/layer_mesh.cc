#include "layer_mesh.h"

#include <algorithm>
#include <numeric>

namespace anechoic
{
namespace
{
/// Of the edges that leave the first vertex of a simplex or a hypercube.
template <int dim>
double signed_volume(const std::vector<dealii::Point<dim>> &points)
{
  dealii::Tensor<2, dim> edges;
  for (unsigned int d = 0; d < dim; ++d)
    edges[d] = points[points.size() == dim + 1 ? d + 1 : 1U << d] - points[0];
  return determinant(edges);
}

/// The number that each vertex has in a box whose axes are the coordinates'; empty for other cells.
template <int dim>
std::vector<unsigned int> places_in_box(const std::vector<dealii::Point<dim>> &points)
{
  const dealii::Point<dim> centre = (points.front() + points.back()) / 2;
  const dealii::Tensor<1, dim> half = points.back() - centre;
  std::vector<unsigned int> places(points.size());
  for (unsigned int v = 0; v < points.size(); ++v)
    for (unsigned int d = 0; d < dim; ++d)
    {
      if (std::abs(std::abs(points[v][d] - centre[d]) - std::abs(half[d])) > 1e-9 * half.norm())
        return {};
      places[v] += points[v][d] > centre[d] ? 1U << d : 0;
    }
  return places;
}
} // namespace

template <int dim>
LayerMesh<dim>::LayerMesh(const dealii::Triangulation<dim> &region,
                          const Entrance<dim> &layer_entrance, std::vector<unsigned int> n_cells)
    : entrance(layer_entrance), cells_across(std::move(n_cells)),
      list(region, region.n_levels() - 1)
{
  const bool has_hypercubes = region.all_reference_cells_are_hyper_cube();
  for (unsigned int b = 0; b < entrance.blocks.size(); ++b)
  {
    const auto &sweeps = entrance.blocks[b].sweeps;
    for (Station first; first.steps[sweeps.size() - 1] < cells_across[sweeps.back().absorber];)
    {
      if (has_hypercubes)
        add_hypercube(b, first);
      else
        add_simplices(b, first);
      unsigned int s = 0;
      while (++first.steps[s] == cells_across[sweeps[s].absorber] && s + 1 < sweeps.size())
        first.steps[s++] = 0;
    }
  }
  if (has_hypercubes)
    align_with_axes();
  for (const NewCell &cell : new_cells)
  {
    dealii::CellData<dim> &data = list.cells.emplace_back(cell.stations.size());
    for (unsigned int v = 0; v < cell.stations.size(); ++v)
      data.vertices[v] = vertex_at(cell.block, cell.stations[v]);
  }
}

template <int dim>
unsigned int LayerMesh<dim>::vertex_at(unsigned int block, const Station &station)
{
  const BlockAnchor &anchor = entrance.anchors[block];
  const LayerBlock<dim> &shape = entrance.blocks[block];
  std::map<unsigned int, unsigned int> way;
  typename LayerBlock<dim>::Coordinates coordinates;
  for (unsigned int a = 0; a < shape.base_dimension(); ++a)
    coordinates[a] = station.corner >> a & 1;
  for (unsigned int s = 0; s < shape.sweeps.size(); ++s)
    if (station.steps[s] > 0)
    {
      way[anchor.rays[s][station.corner]] = station.steps[s];
      coordinates[shape.base_dimension() + s] =
          shape.sweeps[s].full_depth * station.steps[s] / cells_across[shape.sweeps[s].absorber];
    }
  if (way.empty())
    return list.vertex_numbers.at(anchor.vertices[station.corner]);
  const auto [entry, is_new] =
      new_vertices.try_emplace({anchor.vertices[station.corner], way}, list.vertices.size());
  if (is_new)
    list.vertices.push_back(shape.position(coordinates));
  return entry->second;
}

template <int dim>
std::vector<dealii::Point<dim>> LayerMesh<dim>::points_of(const NewCell &cell)
{
  std::vector<dealii::Point<dim>> points;
  for (const Station &station : cell.stations)
  {
    const unsigned int vertex = vertex_at(cell.block, station);
    points.push_back(list.vertices[vertex]);
  }
  return points;
}

/// Each edge runs like the region's edge in front of it, or outwards, as deal.II needs in 2D.
template <int dim>
void LayerMesh<dim>::add_hypercube(unsigned int block, const Station &first)
{
  const unsigned int n_along = entrance.blocks[block].base_dimension();
  NewCell cell{block, std::vector<Station>(1U << dim, first)};
  for (unsigned int v = 0; v < cell.stations.size(); ++v)
  {
    cell.stations[v].corner = v % (1U << n_along);
    for (unsigned int s = 0; s + n_along < dim; ++s)
      cell.stations[v].steps[s] += v >> (n_along + s) & 1;
  }
  if (signed_volume(points_of(cell)) < 0)
    for (unsigned int v = 0; v < cell.stations.size(); v += 4)
      std::swap(cell.stations[v + 1], cell.stations[v + 2]);
  new_cells.push_back(cell);
}

/// Each simplex is one way to walk along the base's vertices and one step along each sweep. The
/// walks visit the vertices in the order of their indices, so neighbours cut a face alike.
template <int dim>
void LayerMesh<dim>::add_simplices(unsigned int block, const Station &first)
{
  const std::vector<unsigned int> &vertices = entrance.anchors[block].vertices;
  std::vector<unsigned int> corners(vertices.size());
  std::iota(corners.begin(), corners.end(), 0);
  std::sort(corners.begin(), corners.end(),
            [&](unsigned int a, unsigned int b) { return vertices[a] < vertices[b]; });

  constexpr unsigned int along_base = dim;
  std::array<unsigned int, dim> moves;
  moves.fill(along_base);
  std::iota(moves.begin(), moves.begin() + entrance.blocks[block].sweeps.size(), 0);
  do
  {
    NewCell cell{block, {{corners[0], first.steps}}};
    unsigned int n_visited = 1;
    for (const unsigned int move : moves)
    {
      Station next = cell.stations.back();
      if (move == along_base)
        next.corner = corners[n_visited++];
      else
        ++next.steps[move];
      cell.stations.push_back(next);
    }
    if (signed_volume(points_of(cell)) < 0)
      std::swap(cell.stations[0], cell.stations[1]);
    new_cells.push_back(cell);
  } while (std::next_permutation(moves.begin(), moves.end()));
}

/// A Cartesian mesh stays one, with all faces in standard orientation. MatrixFree is faster for
/// that, and some elements need it.
template <int dim>
void LayerMesh<dim>::align_with_axes()
{
  for (const dealii::CellData<dim> &cell : list.cells)
  {
    std::vector<dealii::Point<dim>> points;
    for (const unsigned int vertex : cell.vertices)
      points.push_back(list.vertices[vertex]);
    if (const auto places = places_in_box(points);
        places.empty() || !std::is_sorted(places.begin(), places.end()))
      return;
  }
  std::vector<NewCell> aligned = new_cells;
  for (std::size_t c = 0; c < aligned.size(); ++c)
  {
    const std::vector<unsigned int> places = places_in_box(points_of(new_cells[c]));
    if (places.empty())
      return;
    for (unsigned int v = 0; v < places.size(); ++v)
      aligned[c].stations[places[v]] = new_cells[c].stations[v];
  }
  new_cells = aligned;
}

template <int dim>
dealii::types::boundary_id LayerMesh<dim>::id_of_face(const NewCell &cell,
                                                      const std::vector<Station> &stations) const
{
  const BlockAnchor &anchor = entrance.anchors[cell.block];
  const auto &sweeps = entrance.blocks[cell.block].sweeps;
  for (unsigned int s = 0; s < sweeps.size(); ++s)
    if (std::all_of(stations.begin(), stations.end(),
                    [&](const Station &station)
                    { return station.steps[s] == cells_across[sweeps[s].absorber]; }))
      return anchor.back_ids[s];
  std::vector<unsigned int> vertices;
  vertices.reserve(stations.size());
  for (const Station &station : stations)
    vertices.push_back(anchor.vertices[station.corner]);
  return entrance.wall_at(vertices).value_or(anchor.back_ids[0]);
}

template <int dim>
void LayerMesh<dim>::create(dealii::types::manifold_id curved_id,
                            dealii::Triangulation<dim> &mesh) const
{
  mesh.create_triangulation(list.vertices, list.cells, dealii::SubCellData());
  const auto n_old = static_cast<int>(list.labels.size());
  // The MappingFE of deal.II 9.4 to 9.6 takes no cell with several manifolds.
  const dealii::types::manifold_id first_id = list.labels.front().manifold;
  const bool continues_manifold =
      mesh.all_reference_cells_are_simplex() && first_id != dealii::numbers::flat_manifold_id &&
      std::all_of(list.labels.begin(), list.labels.end(),
                  [&](const CellLabels &labels) { return labels.has_only_manifold(first_id); });
  for (const auto &cell : mesh.cell_iterators_on_level(0))
  {
    if (cell->index() < n_old)
      continue;
    const NewCell &origin = new_cells[cell->index() - n_old];
    cell->set_material_id(entrance.anchors[origin.block].material_id);
    if (const LayerBlock<dim> &block = entrance.blocks[origin.block];
        continues_manifold || (block.degree > 1 && block.base_dimension() > 0))
    {
      // deal.II 9.4 cannot set all ids of a simplex at once.
      CellLabels curved(cell);
      curved.manifold = continues_manifold ? first_id : curved_id;
      curved.manifolds.assign(curved.manifolds.size(), curved.manifold);
      curved.apply_to(cell);
    }
    for (const auto &face : cell->face_iterators())
    {
      if (!face->at_boundary())
        continue;
      std::vector<Station> stations;
      for (const unsigned int v : cell->vertex_indices())
        for (const unsigned int w : face->vertex_indices())
          if (cell->vertex_index(v) == face->vertex_index(w))
            stations.push_back(origin.stations[v]);
      face->set_boundary_id(id_of_face(origin, stations));
      if constexpr (dim == 3)
        for (const unsigned int l : face->line_indices())
          face->line(l)->set_boundary_id(face->boundary_id());
    }
  }
  // These come last, so that the entrance keeps the user's manifold.
  for (const auto &cell : mesh.cell_iterators_on_level(0))
    if (cell->index() < n_old)
      list.labels[cell->index()].apply_to(cell);
}

template class LayerMesh<2>;
template class LayerMesh<3>;
} // namespace anechoic
