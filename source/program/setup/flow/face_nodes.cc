#include "setup/flow/face_nodes.h"

#include "support/dimensions.h"
#include "support/tensor_grid.h"

#include <utility>

namespace anechoic
{
namespace
{
template <int dim>
FaceNodes<dim> nodes_of(Points<dim> points, const SmallVector<dim> &outward, int degree)
{
  const LobattoBasis &basis = lobatto_basis(degree);
  FaceNodes<dim> face{std::move(points), {}, {}};
  for (int a = 0; a < dim - 1; ++a)
    face.tangents[a] = differentiate(basis, face.points, a);
  for (int node = 0; node < static_cast<int>(face.points.size()); ++node)
  {
    SmallMatrix<dim> frame;
    frame[dim - 1] = outward;
    for (int a = 0; a < dim - 1; ++a)
      frame[a] = basis.weights[grid_index(node, a, degree + 1)] * face.tangents[a][node];
    const SmallVector<dim> area = area_normals<dim>(frame)[dim - 1];
    face.areas.push_back(std::copysign(1., dot(area, outward)) * area);
  }
  return face;
}
} // namespace

template <int dim>
std::vector<FaceNodes<dim>> refined_face_nodes(const CoarseMesh<dim> &mesh, FaceIndex face,
                                               int degree)
{
  std::vector<CellMap<dim>> cells{mesh.map(face)};
  for (int level = 0; level < mesh.refinements; ++level)
    for (const CellMap<dim> &parent : std::exchange(cells, {}))
      for (int corner = 0; corner < 1 << dim; ++corner)
        if ((corner >> face.face / 2 & 1) == face.face % 2)
          cells.push_back(parent.child(corner));
  std::vector<FaceNodes<dim>> faces;
  faces.reserve(cells.size());
  for (const CellMap<dim> &cell : cells)
    faces.push_back(nodes_of(
        mesh.geometry.face_nodes(cell, face.face, degree),
        mesh.geometry.outward_normal(cell, face.face, face_centre<dim>(face.face)), degree));
  return faces;
}

ANECHOIC_IN_EACH_DIMENSION(refined_face_nodes);
} // namespace anechoic
