#pragma once

#include "setup/local_mesh.h"

namespace anechoic::collocation
{
/// For three corners of a face (the first node, and the ends of its i and j lines): the corner of
/// the neighbour's face at the same place. Periodic faces are compared about their centres.
template <int dim>
std::array<int, 3> matching_corners(const LocalMesh<dim> &mesh, int cell, int face);

/// For each node of that face, with @p n nodes each way: the neighbour's node at the same place.
template <int dim>
std::vector<int> matching_nodes(const LocalMesh<dim> &mesh, int cell, int face, int n);
} // namespace anechoic::collocation
