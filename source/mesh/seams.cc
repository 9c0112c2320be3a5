#include "mesh/seams.h"

#include "support/text.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <set>

namespace anechoic
{
template <int dim>
void check_for_seams(const CoarseMesh<dim> &mesh, const Place &place, Case &settings)
{
  const char *const remedy = "In Gmsh, glue touching parts with BooleanFragments or Coherence, and "
                             "cut obstacles out with BooleanDifference.";
  boost::disjoint_sets_with_storage<> pieces(mesh.n_vertices);
  for (const CoarseCell<dim> &cell : mesh.cells)
    for (const int vertex : cell.vertices)
      pieces.union_set(cell.vertices[0], vertex);
  const CoarseCell<dim> &first = mesh.cells[0];
  for (const CoarseCell<dim> &cell : mesh.cells)
    if (pieces.find_set(cell.vertices[0]) != pieces.find_set(first.vertices[0]))
      throw input_error(place, fmt::format("the cells at {} and {} are in separate pieces. {}",
                                           point_text(mesh.geometry.centre(first.map)),
                                           point_text(mesh.geometry.centre(cell.map)), remedy));

  const BoundingBox<dim> box = mesh.bounding_box();
  std::set<std::array<double, dim>> centres;
  for (const FaceIndex face : mesh.boundary_faces())
  {
    SmallVector<dim> rounded = (0.01 / box.tolerance()) * (mesh.centre(face) - box.lower);
    for (double &x : rounded.entries)
      x = std::round(x);
    if (!centres.insert(rounded.entries).second)
      return settings.warn(place,
                           fmt::format("the mesh has a slit at {}, which counts as boundary. "
                                       "{}",
                                       point_text(mesh.centre(face)), remedy));
  }
}

template void check_for_seams(const CoarseMesh<1> &, const Place &, Case &);
template void check_for_seams(const CoarseMesh<2> &, const Place &, Case &);
template void check_for_seams(const CoarseMesh<3> &, const Place &, Case &);
} // namespace anechoic
