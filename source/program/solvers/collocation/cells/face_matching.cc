#include "solvers/collocation/cells/face_matching.h"

#include "support/tensor_grid.h"

namespace anechoic::collocation
{
template <int dim>
std::array<int, 3> matching_corners(const LocalMesh<dim> &mesh, int cell, int face)
{
  const Neighbour &neighbour = mesh.cells[cell].neighbours[face];
  std::array<int, 3> matches{0, 1, 2};
  if (dim == 1 || (mesh.cells[cell].cartesian && mesh.cells[neighbour.cell].cartesian))
    return matches;

  const Points<dim> own = mesh.geometry.face_nodes(mesh.cells[cell].map, face, 1);
  const Points<dim> other =
      mesh.geometry.face_nodes(mesh.cells[neighbour.cell].map, neighbour.face, 1);
  SmallVector<dim> shift;
  for (std::size_t corner = 0; corner < own.size(); ++corner)
    shift += (1. / static_cast<double>(own.size())) * (other[corner] - own[corner]);
  for (int corner = 0; corner < dim; ++corner)
  {
    const SmallVector<dim> place = own[corner] + shift;
    const auto nearer = [&](const SmallVector<dim> &a, const SmallVector<dim> &b)
    { return norm(a - place) < norm(b - place); };
    matches[corner] =
        static_cast<int>(std::min_element(other.begin(), other.end(), nearer) - other.begin());
  }
  return matches;
}

template <int dim>
std::vector<int> matching_nodes(const LocalMesh<dim> &mesh, int cell, int face, int n)
{
  std::array<int, 3> places = matching_corners(mesh, cell, face);
  for (int &corner : places)
    corner = corner % 2 + corner / 2 * n;
  std::vector<int> nodes(power(n, dim - 1));
  for (int i = 0; i < static_cast<int>(nodes.size()); ++i)
    nodes[i] = face_node(
        mesh.cells[cell].neighbours[face].face,
        (n - 1) * places[0] + i % n * (places[1] - places[0]) + i / n * (places[2] - places[0]), n);
  return nodes;
}

ANECHOIC_IN_EACH_DIMENSION(matching_corners);
ANECHOIC_IN_EACH_DIMENSION(matching_nodes);
} // namespace anechoic::collocation
