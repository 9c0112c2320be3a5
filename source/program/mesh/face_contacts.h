#pragma once

#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// How a face meets a boundary face along an edge.
template <int dim>
struct Contact
{
  FaceIndex other;
  double cosine; ///< between their normals
  bool convex;
  SmallVector<dim> point; ///< the middle of the edge
  SmallVector<dim> other_normal;
};

/// The boundary faces that share an edge with @p index. In 1D a face has no edges.
/// @param edges as CoarseMesh::boundary_edges() gives them
template <int dim>
std::vector<Contact<dim>>
contacts_of(const CoarseMesh<dim> &mesh, FaceIndex index,
            const std::map<std::vector<int>, std::vector<FaceIndex>> &edges);
} // namespace anechoic
