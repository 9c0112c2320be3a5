#include "mesh/geometry.h"

#include "support/dimensions.h"
#include "support/nearest_points.h"
#include "support/tensor_grid.h"

#include <algorithm>

namespace anechoic
{
template <int dim>
BoundingBox<dim>::BoundingBox(const Points<dim> &points) : lower(points.at(0)), upper(lower)
{
  for (const SmallVector<dim> &point : points)
    for (int d = 0; d < dim; ++d)
    {
      lower[d] = std::min(lower[d], point[d]);
      upper[d] = std::max(upper[d], point[d]);
    }
}

template <int dim>
double BoundingBox<dim>::longest_edge() const
{
  const SmallVector<dim> edges = upper - lower;
  return *std::max_element(edges.entries.begin(), edges.entries.end());
}

template <int dim>
SmallMatrix<dim> area_normals(const SmallMatrix<dim> &tangents)
{
  SmallMatrix<dim> normals;
  if constexpr (dim == 1)
    normals[0][0] = 1;
  else if constexpr (dim == 2)
  {
    normals[0] = {{tangents[1][1], -tangents[1][0]}};
    normals[1] = {{-tangents[0][1], tangents[0][0]}};
  }
  else
    for (int a = 0; a < 3; ++a)
      normals[a] = cross(tangents[(a + 1) % 3], tangents[(a + 2) % 3]);
  return normals;
}

template <int dim>
CellMap<dim> Geometry<dim>::add_shape(Shape<dim> shape)
{
  shapes.push_back(std::move(shape));
  return CellMap<dim>(static_cast<int>(shapes.size()) - 1);
}

template <int dim>
void Geometry<dim>::add_extrusion(int side, const LayerSurface<dim> &surface, double width)
{
  extrusions.emplace(side, Extrusion{surface, width});
}

template <int dim>
void Geometry<dim>::add_sweep(int side, std::shared_ptr<const SideRays<dim>> rays, double width)
{
  Points<3> padded(rays->points.size());
  std::transform(rays->points.begin(), rays->points.end(), padded.begin(), in_3d<dim>);
  sweeps[side] = {std::move(rays), std::make_shared<NearestPoints>(padded), width};
}

template <int dim>
typename Geometry<dim>::Stack Geometry<dim>::stack_of(const CellMap<dim> &cell, int side)
{
  std::array<int, dim> ends{};
  for (const CellAxis &axis : cell.axes)
    ends[axis.shape_axis] = axis.side == no_side ? -1 : axis.base > 0.5 ? 1 : 0;
  return {side, cell.shape, ends};
}

template <int dim>
void Geometry<dim>::aim(const CellMap<dim> &cell)
{
  CellMap<dim> foot(cell.shape);
  for (const CellAxis &axis : cell.axes)
    if (axis.side != no_side)
      foot.axes[axis.shape_axis] = {axis.shape_axis, no_side, axis.base, axis.base};
  for (const CellAxis &axis : cell.axes)
  {
    const auto sweep = sweeps.find(axis.side);
    if (sweep == sweeps.end() || directions.count(stack_of(cell, axis.side)) != 0)
      continue;
    const SideRays<dim> &rays = *sweep->second.rays;
    Shape<dim> field{rays.degree, nodes(foot, rays.degree)};
    for (SmallVector<dim> &node : field.nodes)
      node = rays.directions[sweep->second.search->to(in_3d(node))[0]];
    directions.emplace(stack_of(cell, axis.side), std::move(field));
  }
}

template <int dim>
std::vector<RayPoint<dim>> Geometry<dim>::ray_points(const CellMap<dim> &cell, int side,
                                                     int degree) const
{
  int axis = 0;
  while (cell.axes[axis].side != side)
    ++axis;
  const Coordinates<dim> coordinates = lobatto_coordinates<dim>(degree);
  const Points<dim> along = values_on_grid(directions.at(stack_of(cell, side)), cell, coordinates);
  std::vector<RayPoint<dim>> points(along.size());
  for (int node = 0; node < static_cast<int>(along.size()); ++node)
    points[node] = {sweeps.at(side).width *
                        cell.axes[axis].at(coordinates[axis][grid_index(node, axis, degree + 1)]),
                    along[node]};
  return points;
}

template <int dim>
int Geometry<dim>::degree(const CellMap<dim> &cell) const
{
  int highest = shapes[cell.shape].degree;
  for (const CellAxis &axis : cell.axes)
    if (const auto sweep = sweeps.find(axis.side); sweep != sweeps.end())
      highest = std::max(highest, sweep->second.rays->degree);
  return highest;
}

template <int dim>
Coordinates<dim> lobatto_coordinates(int degree)
{
  Coordinates<dim> coordinates;
  coordinates.fill(lobatto_basis(degree).nodes);
  return coordinates;
}

template <int dim>
Points<dim> values_on_grid(const Shape<dim> &field, const CellMap<dim> &cell,
                           const Coordinates<dim> &coordinates)
{
  Coordinates<dim> in_shape;
  for (int a = 0; a < dim; ++a)
    for (const double x : coordinates[a])
    {
      const CellAxis &axis = cell.axes[a];
      in_shape[axis.shape_axis].push_back(axis.side == no_side ? axis.at(x) : axis.base);
    }
  const Points<dim> on_shape = interpolate(lobatto_basis(field.degree), field.nodes, in_shape);

  std::array<std::size_t, dim> shape_strides{1};
  for (int a = 1; a < dim; ++a)
    shape_strides[a] = shape_strides[a - 1] * in_shape[a - 1].size();

  Points<dim> values(on_shape.size());
  std::array<std::size_t, dim> index{};
  for (SmallVector<dim> &value : values)
  {
    std::size_t source = 0;
    for (int a = 0; a < dim; ++a)
      source += index[a] * shape_strides[cell.axes[a].shape_axis];
    value = on_shape[source];
    for (int a = 0; a < dim && ++index[a] == coordinates[a].size(); ++a)
      index[a] = 0;
  }
  return values;
}

template <int dim>
Points<dim> Geometry<dim>::grid(const CellMap<dim> &cell, const Coordinates<dim> &coordinates) const
{
  Points<dim> points = values_on_grid(shapes[cell.shape], cell, coordinates);
  if (!cell.is_grown())
    return points;
  const Points<dim> feet = points;
  std::size_t stride = 1;
  for (int a = 0; a < dim; stride *= coordinates[a++].size())
  {
    const int side = cell.axes[a].side;
    const auto fraction = [&](std::size_t i)
    { return cell.axes[a].at(coordinates[a][i / stride % coordinates[a].size()]); };
    if (const auto sweep = sweeps.find(side); sweep != sweeps.end())
    {
      const Points<dim> along =
          values_on_grid(directions.at(stack_of(cell, side)), cell, coordinates);
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] += fraction(i) * sweep->second.width * along[i];
    }
    else if (side != no_side)
    {
      // A polygon's faces lie inside their circle; the layer still ends on a true circle.
      const auto &[surface, width] = extrusions.at(side);
      for (std::size_t i = 0; i < points.size(); ++i)
        points[i] += fraction(i) * (width - surface.depth(feet[i])) * surface.normal(feet[i]);
    }
  }
  return points;
}

template <int dim>
SmallVector<dim> Geometry<dim>::point(const CellMap<dim> &cell,
                                      const SmallVector<dim> &reference) const
{
  Coordinates<dim> coordinates;
  for (int a = 0; a < dim; ++a)
    coordinates[a] = {reference[a]};
  return grid(cell, coordinates)[0];
}

template <int dim>
SmallVector<dim> Geometry<dim>::centre(const CellMap<dim> &cell) const
{
  SmallVector<dim> middle;
  middle.entries.fill(0.5);
  return point(cell, middle);
}

template <int dim>
Points<dim> Geometry<dim>::nodes(const CellMap<dim> &cell, int degree) const
{
  return grid(cell, lobatto_coordinates<dim>(degree));
}

template <int dim>
Points<dim> Geometry<dim>::face_nodes(const CellMap<dim> &cell, int face, int degree) const
{
  Coordinates<dim> coordinates = lobatto_coordinates<dim>(degree);
  coordinates[face / 2] = {static_cast<double>(face % 2)};
  return grid(cell, coordinates);
}

template <int dim>
SmallMatrix<dim> Geometry<dim>::tangents(const CellMap<dim> &cell,
                                         const SmallVector<dim> &reference) const
{
  const LobattoBasis &basis = lobatto_basis(degree(cell));
  const Points<dim> points = nodes(cell, degree(cell));
  SmallMatrix<dim> columns;
  for (int a = 0; a < dim; ++a)
    columns[a] = value_at(basis, differentiate(basis, points, a), reference);
  return columns;
}

template <int dim>
SmallVector<dim> Geometry<dim>::outward_normal(const CellMap<dim> &cell, int face,
                                               const SmallVector<dim> &reference) const
{
  return (face % 2 == 0 ? -1. : 1.) *
         normalized(area_normals<dim>(tangents(cell, reference))[face / 2]);
}

template <int dim>
std::optional<Reorientation<dim>>
Geometry<dim>::cartesian_orientation(const CellMap<dim> &cell) const
{
  const LobattoBasis &basis = lobatto_basis(degree(cell));
  const int n = basis.size();
  const Points<dim> points = nodes(cell, degree(cell));
  const double tolerance = BoundingBox<dim>(points).tolerance();

  Reorientation<dim> turn;
  SmallMatrix<dim> edges;
  for (int a = 0; a < dim; ++a)
  {
    const SmallVector<dim> edge = points[(n - 1) * power(n, a)] - points[0];
    int d = 0;
    for (int e = 1; e < dim; ++e)
      d = std::abs(edge[e]) > std::abs(edge[d]) ? e : d;
    edges[a][d] = edge[d];
    turn.axis[d] = a;
    turn.reversed[d] = edge[d] < 0;
  }
  for (int node = 0; node < power(n, dim); ++node)
  {
    SmallVector<dim> in_box = points[0];
    for (int a = 0; a < dim; ++a)
      in_box += basis.nodes[grid_index(node, a, n)] * edges[a];
    if (norm(points[node] - in_box) > tolerance)
      return std::nullopt;
  }
  return turn;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct BoundingBox);
ANECHOIC_IN_EACH_DIMENSION(area_normals);
ANECHOIC_IN_EACH_DIMENSION(lobatto_coordinates);
ANECHOIC_IN_EACH_DIMENSION(values_on_grid);
ANECHOIC_TYPE_IN_EACH_DIMENSION(class Geometry);
} // namespace anechoic
