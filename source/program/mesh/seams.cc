#include "mesh/region_checks.h"

#include "support/nearest_points.h"
#include "support/text.h"

#include <boost/pending/disjoint_sets.hpp>
#include <fmt/format.h>

#include <map>
#include <set>

namespace anechoic
{
namespace
{
/// Whether the centre of @p other lies on @p face, from the opposite side. The two sides of a seam
/// need not be divided alike.
template <int dim>
bool covers(const CoarseMesh<dim> &mesh, FaceIndex face, FaceIndex other)
{
  const SmallVector<dim> normal = mesh.normal(face);
  if (dot(normal, mesh.normal(other)) > -0.99)
    return false;
  const SmallVector<dim> centre = mesh.centre(face);
  const SmallVector<dim> offset = mesh.centre(other) - centre;
  const double radius = norm(mesh.geometry.face_nodes(mesh.map(face), face.face, 1)[0] - centre);
  return norm(offset) <= 0.9 * radius && std::abs(dot(normal, offset)) <= 1e-4 * radius;
}

/// For each face of a slit, one on its other side.
template <int dim>
std::map<FaceIndex, FaceIndex> faces_of_slits(const CoarseMesh<dim> &mesh)
{
  const std::vector<FaceIndex> faces = mesh.boundary_faces();
  Points<3> centres;
  for (const FaceIndex face : faces)
    centres.push_back(in_3d(mesh.centre(face)));
  const NearestPoints nearest(centres);
  std::map<FaceIndex, FaceIndex> opposites;
  for (std::size_t i = 0; i < faces.size(); ++i)
    for (const std::size_t other : nearest.to(centres[i], 4))
      if (covers(mesh, faces[i], faces[other]))
        opposites.insert({{faces[i], faces[other]}, {faces[other], faces[i]}});
  return opposites;
}

bool is_slit(const FaceGroup &group, const std::map<FaceIndex, FaceIndex> &opposites)
{
  return std::all_of(group.faces.begin(), group.faces.end(),
                     [&](FaceIndex face) { return opposites.count(face) != 0; });
}

template <int dim>
void warn_of_points_on(const CoarseMesh<dim> &mesh, FaceIndex face, const Case &settings,
                       Warnings &warnings)
{
  const SmallVector<dim> centre = mesh.centre(face);
  const SmallVector<dim> normal = mesh.normal(face);
  const double radius = norm(mesh.geometry.face_nodes(mesh.map(face), face.face, 1)[0] - centre);
  const auto is_on_face = [&](const SmallVector<dim> &offset)
  { return norm(offset) < 1.0001 * radius && std::abs(dot(normal, offset)) < 1e-9 * radius; };
  for (const auto &[key, points] : {std::pair{"Source/Point", &settings.point_sources.points},
                                    {"Output/Probes", &settings.output.probes}})
    for (const std::vector<double> &point : *points)
      if (point.size() == dim && is_on_face(small_vector<dim>(point) - centre))
        warnings.add_once(std::string("thin wall ") + key, settings.place(key),
                          fmt::format("the point {} lies on a thin wall, and counts for both its "
                                      "sides. Move it a little to the side that you mean.",
                                      point_text(point)));
}
} // namespace

template <int dim>
std::vector<FaceGroup> check_for_seams(const Region<dim> &region, const Case &settings,
                                       const Place &place, Warnings &warnings)
{
  const CoarseMesh<dim> &mesh = region.mesh;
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

  const std::map<FaceIndex, FaceIndex> opposites = faces_of_slits(mesh);

  // A slit that has a group of its own is meant as a thin wall.
  std::vector<FaceGroup> thin_walls;
  std::set<FaceIndex> meant;
  for (const FaceGroup &group : region.groups)
    if (!group.faces.empty() && is_slit(group, opposites))
    {
      thin_walls.push_back(group);
      meant.insert(group.faces.begin(), group.faces.end());
    }
  for (const auto &[face, other] : opposites)
    if (meant.count(face) + meant.count(other) != 0)
      warn_of_points_on(mesh, face, settings, warnings);
    else
    {
      warnings.add(
          place, fmt::format("the mesh has a slit at {}, which counts as boundary. {} If the slit "
                             "is a thin wall, give it a physical group of its own.",
                             point_text(mesh.centre(face)), remedy));
      break;
    }
  return thin_walls;
}

template <int dim>
void warn_of_open_slits(const CoarseMesh<dim> &mesh, const std::vector<FaceGroup> &thin_walls,
                        const Case &settings, Warnings &warnings)
{
  for (const FaceGroup &group : thin_walls)
    if (const int index = mesh.label(group.faces[0]).boundary;
        index >= 0 && settings.boundaries[index].is_open())
      warnings.add(settings.place(settings.boundaries[index], "Faces"),
                   fmt::format("this open boundary includes the thin wall '{0}', which therefore "
                               "absorbs all waves. To make it reflect, add a subsection with "
                               "Faces = {0} and Condition = wall.",
                               group.name.empty() ? group.number : group.name));
}

ANECHOIC_IN_EACH_DIMENSION(check_for_seams);
ANECHOIC_IN_EACH_DIMENSION(warn_of_open_slits);
} // namespace anechoic
