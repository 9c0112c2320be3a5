#include "entrance_face.h"

#include <deal.II/grid/manifold.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim, typename Line>
dealii::Point<dim> point_between(const Line &line, const dealii::Point<dim> &from,
                                 const dealii::Point<dim> &to, double t)
{
  const std::array<dealii::Point<dim>, 2> ends{from, to};
  const std::array<double, 2> weights{1 - t, t};
  return t == 0   ? from
         : t == 1 ? to
                  : line->get_manifold().get_new_point({ends.data(), 2}, {weights.data(), 2});
}

/// The inside of a quadrilateral follows its edges, as it does in deal.II's own refinement.
template <typename Face>
dealii::Point<3> point_on_quadrilateral(const Face &face, double s, double t)
{
  const std::array<dealii::Point<3>, 8> around{
      point_between(face->line(0), face->vertex(0), face->vertex(2), t),
      point_between(face->line(1), face->vertex(1), face->vertex(3), t),
      point_between(face->line(2), face->vertex(0), face->vertex(1), s),
      point_between(face->line(3), face->vertex(2), face->vertex(3), s),
      face->vertex(0),
      face->vertex(1),
      face->vertex(2),
      face->vertex(3)};
  const std::array<double, 8> weights{
      1 - s, s, 1 - t, t, -(1 - s) * (1 - t), -s * (1 - t), -(1 - s) * t, -s * t};
  for (unsigned int edge = 0; edge < 4; ++edge)
    if (weights[edge] == 1)
      return around[edge];
  return face->get_manifold().get_new_point({around.data(), 8}, {weights.data(), 8});
}

template <int dim, typename Face>
std::vector<dealii::Point<dim>> sample_face(const Face &face, const std::vector<double> &nodes)
{
  std::vector<dealii::Point<dim>> points;
  if constexpr (dim == 2)
    for (const double t : nodes)
      points.push_back(point_between(face, face->vertex(0), face->vertex(1), t));
  else if (face->n_vertices() == 3)
    points = {face->vertex(0), face->vertex(1), face->vertex(2),
              face->vertex(1) + (face->vertex(2) - face->vertex(0))};
  else
    for (const double t : nodes)
      for (const double s : nodes)
        points.push_back(point_on_quadrilateral(face, s, t));
  return points;
}

template <int dim>
dealii::Tensor<1, dim> unit_normal(const std::vector<dealii::Point<dim>> &points,
                                   unsigned int degree, double s, double t)
{
  dealii::Tensor<1, dim> coordinates;
  coordinates[0] = s;
  coordinates[1] = t;
  const auto tangents = transpose(interpolate_on_base(points, degree, dim - 1, coordinates).second);
  dealii::Tensor<1, dim> normal;
  if constexpr (dim == 2)
    normal = cross_product_2d(tangents[0]);
  else
    normal = cross_product_3d(tangents[0], tangents[1]);
  return normal / normal.norm();
}
} // namespace

template <int dim>
bool EntranceFace<dim>::may_be_curved(const Cell &cell, unsigned int face_number)
{
  const auto face = cell->face(face_number);
  bool has_manifold = face->manifold_id() != dealii::numbers::flat_manifold_id;
  if constexpr (dim == 3)
    for (const unsigned int l : face->line_indices())
      has_manifold |= face->line(l)->manifold_id() != dealii::numbers::flat_manifold_id;
  return has_manifold && face->n_vertices() != 3;
}

template <int dim>
EntranceFace<dim>::EntranceFace(const Cell &cell, unsigned int face_number, unsigned int degree)
    : boundary_id(cell->face(face_number)->boundary_id()), material_id(cell->material_id())
{
  const auto face = cell->face(face_number);
  points = sample_face<dim>(face, LayerBlock<dim>::nodes(degree));
  for (const unsigned int v : face->vertex_indices())
    vertices.push_back(face->vertex_index(v));
  std::vector<std::array<unsigned int, 2>> lines;
  if constexpr (dim == 3)
    for (const unsigned int l : face->line_indices())
      lines.push_back({face->line(l)->vertex_index(0), face->line(l)->vertex_index(1)});
  complete(degree, face->center() - cell->center(), lines);
}

template <int dim>
EntranceFace<dim>::EntranceFace(const BoundaryPatch<dim> &patch, unsigned int degree)
    : absorber(patch.is_open ? std::optional(0U) : std::nullopt), boundary_id(0), material_id(0),
      vertices(patch.vertices.begin(), patch.vertices.end())
{
  const auto point_of = [](const SmallVector<dim> &x)
  {
    dealii::Point<dim> point;
    for (int d = 0; d < dim; ++d)
      point[d] = x[d];
    return point;
  };
  for (const SmallVector<dim> &x : patch.points)
    points.push_back(point_of(x));
  std::vector<std::array<unsigned int, 2>> lines;
  if constexpr (dim == 3)
    for (const auto &[a, b] : {std::pair{0, 2}, {1, 3}, {0, 1}, {2, 3}})
      lines.push_back({std::min(vertices[a], vertices[b]), std::max(vertices[a], vertices[b])});
  complete(degree, point_of(patch.outwards), lines);
  forgiven_diagonal = points.front().distance(points.back());
}

template <int dim>
void EntranceFace<dim>::complete(unsigned int degree, const dealii::Tensor<1, dim> &outwards,
                                 const std::vector<std::array<unsigned int, 2>> &lines)
{
  const std::vector<double> &nodes = LayerBlock<dim>::nodes(degree);
  for (unsigned int v = 0; v < vertices.size(); ++v)
    vertex_nodes.push_back(v % 2 * degree + v / 2 * degree * (degree + 1));

  const double middle = vertices.size() == 3 ? 1. / 3 : 0.5;
  dealii::Tensor<1, dim> coordinates;
  coordinates[0] = coordinates[1] = middle;
  centre = dealii::Point<dim>(interpolate_on_base(points, degree, dim - 1, coordinates).first);
  central_normal = unit_normal(points, degree, middle, middle);
  const double sign = central_normal * outwards > 0 ? 1 : -1;
  central_normal *= sign;
  for (unsigned int node = 0; node < points.size(); ++node)
    normals.push_back(
        sign * unit_normal(points, degree, nodes[node % nodes.size()], nodes[node / nodes.size()]));

  if constexpr (dim == 2)
    for (const unsigned int vertex : vertices)
      ridges.push_back({{vertex, vertex}, {node_of(vertex)}});
  else
    for (const std::array<unsigned int, 2> &line : lines)
    {
      Ridge ridge{line, {}};
      for (unsigned int i = 0; i <= degree; ++i)
        ridge.nodes.push_back(
            ((degree - i) * node_of(ridge.vertices[0]) + i * node_of(ridge.vertices[1])) / degree);
      ridges.push_back(ridge);
    }
}

template <int dim>
unsigned int EntranceFace<dim>::node_of(unsigned int vertex) const
{
  return vertex_nodes[std::find(vertices.begin(), vertices.end(), vertex) - vertices.begin()];
}

template struct EntranceFace<2>;
template struct EntranceFace<3>;
} // namespace anechoic
