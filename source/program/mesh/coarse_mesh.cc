#include "mesh/coarse_mesh.h"

#include "support/dimensions.h"
#include "support/errors.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
/// Returns the cell with a positive Jacobian.
template <int dim>
CoarseCell<dim> counter_clockwise(const Geometry<dim> &geometry, const CoarseCell<dim> &cell)
{
  const LobattoBasis &basis = lobatto_basis(geometry.degree(cell.map));
  const Points<dim> nodes = geometry.nodes(cell.map, geometry.degree(cell.map));
  std::array<Points<dim>, dim> derivatives;
  for (int a = 0; a < dim; ++a)
    derivatives[a] = differentiate(basis, nodes, a);

  std::size_t positive = 0;
  std::size_t negative = 0;
  for (std::size_t node = 0; node < nodes.size(); ++node)
  {
    SmallMatrix<dim> tangents;
    double flat = 1e-8;
    for (int a = 0; a < dim; ++a)
    {
      tangents[a] = derivatives[a][node];
      flat *= norm(tangents[a]);
    }
    positive += determinant<dim>(tangents) > flat ? 1 : 0;
    negative += determinant<dim>(tangents) < -flat ? 1 : 0;
  }
  if (std::max(positive, negative) < nodes.size())
    throw BadValue(fmt::format("the cell at {} is inverted, flat or not convex. Mesh again with "
                               "smaller or better shaped cells there.",
                               point_text(geometry.centre(cell.map))));
  Reorientation<dim> turn;
  turn.reversed[0] = negative > 0;
  return cell.reoriented(turn);
}
} // namespace

template <int dim>
CoarseCell<dim> CoarseCell<dim>::reoriented(const Reorientation<dim> &turn) const
{
  CoarseCell result = *this;
  result.map = map.reoriented(turn);
  for (int corner = 0; corner < 1 << dim; ++corner)
    result.vertices[corner] = vertices[turn.old_corner(corner)];
  for (int face = 0; face < 2 * dim; ++face)
    result.faces[face] = faces[turn.old_face(face)];
  return result;
}

template <int dim>
std::vector<int> CoarseCell<dim>::shared_vertices(int face, int other_face) const
{
  std::vector<int> shared;
  for (int corner = 0; corner < 1 << dim; ++corner)
    if ((corner >> face / 2 & 1) == face % 2 && (corner >> other_face / 2 & 1) == other_face % 2)
      shared.push_back(vertices[corner]);
  std::sort(shared.begin(), shared.end());
  return shared;
}

template <int dim>
SmallVector<dim> CoarseMesh<dim>::centre(FaceIndex index) const
{
  return geometry.point(map(index), face_centre<dim>(index.face));
}

template <int dim>
SmallVector<dim> CoarseMesh<dim>::normal(FaceIndex index) const
{
  return geometry.outward_normal(map(index), index.face, face_centre<dim>(index.face));
}

template <int dim>
Points<dim> CoarseMesh<dim>::vertex_positions() const
{
  Points<dim> positions(n_vertices);
  for (const CoarseCell<dim> &cell : cells)
  {
    const Points<dim> corners = geometry.nodes(cell.map, 1);
    for (int corner = 0; corner < 1 << dim; ++corner)
      positions[cell.vertices[corner]] = corners[corner];
  }
  return positions;
}

template <int dim>
BoundingBox<dim> CoarseMesh<dim>::bounding_box() const
{
  Points<dim> points;
  for (const FaceIndex face : boundary_faces())
    for (const SmallVector<dim> &point : geometry.face_nodes(map(face), face.face, 2))
      points.push_back(point);
  return BoundingBox<dim>(points);
}

template <int dim>
std::vector<FaceIndex> CoarseMesh<dim>::boundary_faces() const
{
  std::vector<FaceIndex> faces;
  for (int cell = 0; cell < static_cast<int>(cells.size()); ++cell)
    for (int face = 0; face < 2 * dim; ++face)
      if (cells[cell].faces[face].boundary != no_boundary)
        faces.push_back({cell, face});
  return faces;
}

template <int dim>
std::map<std::vector<int>, std::vector<FaceIndex>> CoarseMesh<dim>::boundary_edges() const
{
  std::map<std::vector<int>, std::vector<FaceIndex>> edges;
  for (const FaceIndex index : boundary_faces())
    for (int lateral = 0; lateral < 2 * dim; ++lateral)
      if (lateral / 2 != index.face / 2)
        edges[cells[index.cell].shared_vertices(index.face, lateral)].push_back(index);
  return edges;
}

template <int dim>
void CoarseMesh<dim>::find_boundary()
{
  std::vector<std::pair<std::vector<int>, FaceIndex>> faces;
  for (int cell = 0; cell < static_cast<int>(cells.size()); ++cell)
  {
    cells[cell] = counter_clockwise(geometry, cells[cell]);
    for (int face = 0; face < 2 * dim; ++face)
      faces.emplace_back(cells[cell].face_vertices(face), FaceIndex{cell, face});
  }
  std::sort(faces.begin(), faces.end(),
            [](const auto &a, const auto &b) { return a.first < b.first; });

  for (std::size_t first = 0, end = 0; first < faces.size(); first = end)
  {
    while (end < faces.size() && faces[end].first == faces[first].first)
      ++end;
    const FaceIndex face = faces[first].second;
    if (end - first == 1)
      label(face).boundary = unclaimed_boundary;
    else if (end - first > 2 || dot(normal(face), normal(faces[first + 1].second)) > 0)
      throw BadValue(fmt::format("cells overlap at {}. Remove the doubled or inverted cells, or "
                                 "mesh again.",
                                 point_text(centre(face))));
  }
}

template <int dim>
void CoarseMesh<dim>::refine()
{
  // A new vertex is known by the corners of the edge, face or cell that it halves.
  std::map<std::vector<int>, int> midpoints;
  std::vector<CoarseCell<dim>> children;
  for (const CoarseCell<dim> &parent : cells)
    for (int c = 0; c < 1 << dim; ++c)
    {
      CoarseCell<dim> &child = children.emplace_back(parent);
      child.map = parent.map.child(c);
      for (int a = 0; a < dim; ++a)
        child.faces[2 * a + 1 - (c >> a & 1)] = {};
      for (int corner = 0; corner < 1 << dim; ++corner)
      {
        if (corner == c)
          continue;
        std::vector<int> halved;
        for (int k = 0; k < 1 << dim; ++k)
          if (((k ^ c) & ~(corner ^ c)) == 0)
            halved.push_back(parent.vertices[k]);
        std::sort(halved.begin(), halved.end());
        const auto [midpoint, is_new] = midpoints.emplace(halved, n_vertices);
        n_vertices += is_new ? 1 : 0;
        child.vertices[corner] = midpoint->second;
      }
    }
  cells = std::move(children);
  --refinements;
}

template <int dim>
void CoarseMesh<dim>::keep_only_layers()
{
  cells.erase(std::remove_if(cells.begin(), cells.end(),
                             [](const CoarseCell<dim> &cell) { return cell.layers.empty(); }),
              cells.end());
  std::map<int, int> numbers;
  for (CoarseCell<dim> &cell : cells)
    for (int &vertex : cell.vertices)
      vertex = numbers.emplace(vertex, numbers.size()).first->second;
  n_vertices = static_cast<int>(numbers.size());
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct CoarseCell);
ANECHOIC_TYPE_IN_EACH_DIMENSION(struct CoarseMesh);
} // namespace anechoic
