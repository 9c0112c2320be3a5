#pragma once

#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// The Gauss-Lobatto nodes of one refined face on the boundary.
template <int dim>
struct FaceNodes
{
  Points<dim> points;
  /// The outward normal at each node, times the node's share of the area.
  Points<dim> areas;
  /// At each node, the derivatives of the position along the face's own axes.
  std::array<Points<dim>, dim - 1> tangents;
};

/// One entry for each face into which the pending refinements will divide @p face.
template <int dim>
std::vector<FaceNodes<dim>> refined_face_nodes(const CoarseMesh<dim> &mesh, FaceIndex face,
                                               int degree);
} // namespace anechoic
