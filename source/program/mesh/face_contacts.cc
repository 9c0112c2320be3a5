#include "mesh/face_contacts.h"

#include "support/dimensions.h"

namespace anechoic
{
namespace
{
template <int dim>
SmallVector<dim> edge_centre(int face, int lateral)
{
  SmallVector<dim> centre = face_centre<dim>(face);
  centre[lateral / 2] = lateral % 2;
  return centre;
}
} // namespace

template <int dim>
std::vector<Contact<dim>>
contacts_of(const CoarseMesh<dim> &mesh, FaceIndex index,
            const std::map<std::vector<int>, std::vector<FaceIndex>> &edges)
{
  std::vector<Contact<dim>> contacts;
  for (int lateral = 0; dim > 1 && lateral < 2 * dim; ++lateral)
  {
    if (lateral / 2 == index.face / 2)
      continue;
    const std::vector<int> edge = mesh.cells[index.cell].shared_vertices(index.face, lateral);
    if (edges.count(edge) == 0)
      continue;
    const SmallVector<dim> here = edge_centre<dim>(index.face, lateral);
    const SmallVector<dim> normal = mesh.geometry.outward_normal(mesh.map(index), index.face, here);
    const SmallVector<dim> onward =
        (lateral % 2 - 0.5) * mesh.geometry.tangents(mesh.map(index), here)[lateral / 2];
    for (const FaceIndex other : edges.at(edge))
    {
      if (other == index)
        continue;
      int other_lateral = 0;
      while (mesh.cells[other.cell].shared_vertices(other.face, other_lateral) != edge)
        ++other_lateral;
      const SmallVector<dim> other_normal = mesh.geometry.outward_normal(
          mesh.map(other), other.face, edge_centre<dim>(other.face, other_lateral));
      contacts.push_back({other, dot(normal, other_normal), dot(onward, other_normal) > 0,
                          mesh.geometry.point(mesh.map(index), here), other_normal});
    }
  }
  return contacts;
}

ANECHOIC_IN_EACH_DIMENSION(contacts_of);
} // namespace anechoic
