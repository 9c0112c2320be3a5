#include "physics/free_surface/layout/tank_grid.h"

#include "support/tensor_grid.h"

namespace anechoic::wave_tank
{
namespace
{
/// Makes the middle nodes along an axis the means of their neighbours.
template <typename Values>
void straighten(Values &nodes, int axis)
{
  const int stride = power(3, axis);
  for (int node = 0; node < static_cast<int>(nodes.size()); ++node)
    if (grid_index(node, axis, 3) == 1)
      nodes[node] = 0.5 * (nodes[node - stride] + nodes[node + stride]);
}

/// Moves the top of a mesh from the still level down to @p level, and nothing below @p floor.
template <int dim>
void lower_top(CoarseMesh<dim> &mesh, double level, double floor)
{
  for (CoarseCell<dim> &cell : mesh.cells)
  {
    Points<dim> nodes = mesh.geometry.nodes(cell.map, 2);
    std::vector<double> shifts;
    for (const SmallVector<dim> &node : nodes)
      shifts.push_back(level * std::max(1 - node[dim - 1] / floor, 0.));
    if (*std::min_element(shifts.begin(), shifts.end()) == 0)
      continue;
    // Straight edges stay straight.
    for (int axis = 0; axis < dim; ++axis)
      straighten(shifts, axis);
    for (std::size_t node = 0; node < nodes.size(); ++node)
      nodes[node][dim - 1] += shifts[node];
    cell.map = mesh.geometry.add_shape({2, nodes});
  }
}

/// Stacks cells on all faces at the first of the @p stations along an axis. A wall that meets those
/// faces continues along the new cells.
template <int dim>
void extrude(CoarseMesh<dim> &mesh, int axis, const std::vector<double> &stations, double tolerance)
{
  const auto lies_on_plane = [&](FaceIndex face)
  {
    const BoundingBox<dim> extent(mesh.geometry.face_nodes(mesh.map(face), face.face, 1));
    return std::max(extent.upper[axis] - stations[0], stations[0] - extent.lower[axis]) < tolerance;
  };
  const auto edges = mesh.boundary_edges();
  const auto n_new = static_cast<int>(stations.size()) - 1;
  std::map<int, int> first_above;
  const auto vertex_at = [&](int base, int station)
  {
    const auto [entry, is_new] = first_above.try_emplace(base, mesh.n_vertices);
    mesh.n_vertices += is_new ? n_new : 0;
    return station == 0 ? base : entry->second + station - 1;
  };
  for (const FaceIndex face : mesh.boundary_faces())
  {
    if (n_new == 0 || !lies_on_plane(face))
      continue;
    const CoarseCell<dim> base = mesh.cells[face.cell];
    const int along = face.face / 2;
    const int end = face.face % 2;
    const Points<dim> footprint = mesh.geometry.face_nodes(base.map, face.face, 2);
    for (int i = 0; i < n_new; ++i)
    {
      CoarseCell<dim> cell;
      for (int corner = 0; corner < 1 << dim; ++corner)
        cell.vertices[corner] = vertex_at(base.vertices[(corner & ~(1 << along)) | end << along],
                                          i + ((corner >> along & 1) == end ? 1 : 0));
      Points<dim> nodes(power(3, dim));
      for (int line = 0; line < power(3, dim - 1); ++line)
        for (int j = 0; j < 3; ++j)
        {
          SmallVector<dim> &node =
              nodes[line_start(line, along, 3) + (end == 1 ? j : 2 - j) * power(3, along)];
          node = footprint[line];
          node[axis] = stations[i] + j * (stations[i + 1] - stations[i]) / 2;
        }
      cell.map = mesh.geometry.add_shape({2, nodes});
      for (int lateral = 0; lateral < 2 * dim; ++lateral)
        if (lateral / 2 != along)
          for (const FaceIndex other : edges.at(base.shared_vertices(face.face, lateral)))
            if (!lies_on_plane(other))
              cell.faces[lateral] = mesh.label(other);
      cell.faces[face.face].boundary = i == n_new - 1 ? unclaimed_boundary : no_boundary;
      mesh.cells.push_back(cell);
    }
  }
  for (const FaceIndex face : mesh.boundary_faces())
    if (n_new > 0 && lies_on_plane(face))
      mesh.label(face) = {};
}
} // namespace

template <int dim>
TankGrid<dim>::TankGrid(const TankPlan &tank_plan) : plan(tank_plan)
{
  if (plan.meshed)
    extend_region();
  else
    lay_out_box();
}

/// Checkpoints identify the cells by this order.
template <int dim>
void TankGrid<dim>::lay_out_box()
{
  std::array<int, dim> counts{};
  int n_cells = 1;
  Points<dim> corners(1 << dim);
  for (int axis = 0; axis < dim; ++axis)
  {
    counts[axis] =
        axis < dim - 1 ? static_cast<int>(plan.lines[axis].size()) - 1 : plan.rows.count();
    n_cells *= counts[axis];
    for (int corner = 0; corner < 1 << dim; ++corner)
      corners[corner][axis] = (corner >> axis & 1) * counts[axis];
  }
  const CellMap<dim> whole = mesh.geometry.add_shape({1, corners});
  std::map<std::array<int, dim>, int> vertices;
  for (int number = 0; number < n_cells; ++number)
  {
    std::array<int, dim> index{};
    for (int axis = 0, rest = number; axis < dim; rest /= counts[axis++])
      index[axis] = rest % counts[axis];
    Site middle;
    for (int axis = 0; axis < dim - 1; ++axis)
      middle[axis] = plan.coordinate(axis, index[axis] + 0.5);
    if (index[dim - 1] < plan.first_row(plan.terraces.terrace_at(middle)))
      continue;

    CoarseCell<dim> &cell = mesh.cells.emplace_back();
    for (int axis = 0; axis < dim; ++axis)
      cell.map.axes[axis] = whole.axes[axis].part(index[axis], counts[axis]);
    for (int face = 0; face < 2 * (dim - 1); ++face)
      if (index[face / 2] == face % 2 * (counts[face / 2] - 1))
        cell.faces[face].boundary = plan.ends[face];
    for (int corner = 0; corner < 1 << dim; ++corner)
    {
      std::array<int, dim> vertex = index;
      for (int axis = 0; axis < dim; ++axis)
        vertex[axis] += corner >> axis & 1;
      cell.vertices[corner] =
          vertices.try_emplace(vertex, static_cast<int>(vertices.size())).first->second;
    }
  }
  mesh.n_vertices = static_cast<int>(vertices.size());
  mesh.refinements = plan.refinements;
}

template <int dim>
void TankGrid<dim>::extend_region()
{
  mesh = std::get<CoarseMesh<dim>>(plan.meshed->mesh);
  const double tolerance = 1e-7 * mesh.bounding_box().diameter();
  if (!plan.meshed->holds_air)
  {
    double highest_solid = -never;
    for (const FaceIndex face : mesh.boundary_faces())
      if (const BoundingBox<dim> extent(mesh.geometry.face_nodes(mesh.map(face), face.face, 2));
          std::abs(mesh.normal(face)[dim - 1]) > MeshedRegion::upright_slack &&
          extent.lower[dim - 1] < -tolerance)
        highest_solid = std::max(highest_solid, extent.upper[dim - 1]);
    lower_top(mesh, plan.rows.lowest_level, highest_solid);
    std::vector<double> heights;
    for (int row = 0; row <= plan.rows.count(); ++row)
      heights.push_back(plan.height(row, {}, 0));
    extrude(mesh, dim - 1, heights, tolerance);
  }
  for (int axis = 0; axis < dim - 1; ++axis)
  {
    const std::vector<double> &line = plan.lines[axis];
    const auto region = std::find(line.begin(), line.end(), plan.lower[axis]) + 1;
    extrude(mesh, axis, {std::make_reverse_iterator(region), line.rend()}, tolerance);
    extrude(mesh, axis, {region, line.end()}, tolerance);
  }
}

template <int dim>
Points<dim> TankGrid<dim>::nodes(const CellMap<dim> &cell) const
{
  Points<dim> points = mesh.geometry.nodes(cell, 2);
  if (plan.meshed)
    return points;
  for (SmallVector<dim> &x : points)
    for (int axis = 0; axis < dim - 1; ++axis)
      x[axis] = plan.coordinate(axis, x[axis]);
  const std::size_t terrace = plan.terraces.terrace_at(site_of(points[points.size() / 2]));
  for (SmallVector<dim> &x : points)
    x[dim - 1] = plan.height(x[dim - 1], site_of(x), terrace);
  for (int axis = plan.has_curved_bed ? dim - 1 : 0; axis < dim; ++axis)
    straighten(points, axis);
  return points;
}

template struct TankGrid<2>;
template struct TankGrid<3>;
} // namespace anechoic::wave_tank
