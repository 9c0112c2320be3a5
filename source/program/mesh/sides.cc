#include "mesh/sides.h"

#include "mesh/face_contacts.h"
#include "mesh/surface_fit.h"
#include "support/dimensions.h"
#include "support/in_3d.h"
#include "support/lobatto.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
/// Faces whose normals differ by more than 35 degrees meet in a crease. A circle of eleven or more
/// straight segments has none.
constexpr double crease_cosine = 0.819;

/// The face of a box that has this side's normal, or 2 dim.
template <int dim>
int box_face_of(const Side<dim> &side)
{
  for (int d = 0; d < dim && side.is_flat(); ++d)
    if (std::abs(side.normal()[d]) == 1)
      return 2 * d + (side.normal()[d] > 0 ? 1 : 0);
  return 2 * dim;
}

template <int dim>
std::string name_of(const Side<dim> &side, const SmallVector<dim> &point)
{
  const int box_face = box_face_of(side);
  if (box_face < 2 * dim)
    return name_of_plane(box_face / 2, point[box_face / 2]);
  if (side.surface && !side.is_flat())
    return fmt::format("the {} of radius {:.6g}", dim == 2 ? "circle" : "sphere",
                       side.surface->radius());
  return fmt::format("the {} side through {}", side.surface ? "flat" : "curved", point_text(point));
}

template <int dim>
bool extrudes_to_box(const CoarseMesh<dim> &mesh, FaceIndex face, const LayerSurface<dim> &surface)
{
  const int degree = mesh.geometry.degree(mesh.map(face));
  const Points<dim> base = mesh.geometry.face_nodes(mesh.map(face), face.face, degree);
  const double thickness = dim == 1 ? 1 : BoundingBox<dim>(base).diameter();
  Shape<dim> prism{degree, {}};
  for (const double x : lobatto_basis(degree).nodes)
    for (const SmallVector<dim> &point : base)
      prism.nodes.push_back(point + x * thickness * surface.normal(point));
  Geometry<dim> trial;
  return trial.cartesian_orientation(trial.add_shape(prism)).has_value();
}

} // namespace

template <int dim>
Side<dim> describe_side(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &faces)
{
  Side<dim> side;
  side.faces = faces;
  side.surface = fit_surface(mesh, faces);
  side.name = name_of(side, mesh.centre(faces[0]));
  side.cartesian = box_face_of(side) < 2 * dim;
  double thickness = 0;
  for (const FaceIndex face : faces)
  {
    side.boundaries.insert(mesh.label(face).boundary);
    side.cartesian = side.cartesian && extrudes_to_box(mesh, face, *side.surface);
    thickness += norm(mesh.centre(face) - mesh.centre({face.cell, face.face ^ 1}));
  }
  side.cell_size = std::ldexp(thickness / static_cast<double>(faces.size()), -mesh.refinements);
  side.n_faces = std::ldexp(static_cast<double>(faces.size()), (dim - 1) * mesh.refinements);
  return side;
}

template <int dim>
void number_sides(CoarseMesh<dim> &mesh, std::vector<Side<dim>> &sides)
{
  std::stable_sort(sides.begin(), sides.end(),
                   [](const Side<dim> &a, const Side<dim> &b)
                   { return box_face_of(a) < box_face_of(b); });
  for (int side = 0; side < static_cast<int>(sides.size()); ++side)
    for (const FaceIndex face : sides[side].faces)
      mesh.label(face).side = side;

  // The meter and its messages know a side by its name, and a thin wall can divide a plane.
  std::set<std::string> names;
  for (Side<dim> &side : sides)
    if (!names.insert(side.name).second)
      side.name += " near " + point_text(mesh.centre(side.faces[side.faces.size() / 2]));

  const auto edges = mesh.boundary_edges();
  for (int side = 0; side < static_cast<int>(sides.size()); ++side)
  {
    sides[side].junctions.clear();
    for (const FaceIndex face : sides[side].faces)
      for (const Contact<dim> &contact : contacts_of(mesh, face, edges))
        if (const int other = mesh.label(contact.other).side; other != side && other != no_side)
          sides[side].junctions.push_back({other, contact.cosine, contact.convex});
  }
}

template <int dim>
std::vector<std::vector<FaceIndex>> connected_faces(const CoarseMesh<dim> &mesh,
                                                    const std::vector<FaceIndex> &faces,
                                                    bool stops_at_creases)
{
  const auto edges = mesh.boundary_edges();
  std::set<FaceIndex> unvisited(faces.begin(), faces.end());
  std::vector<std::vector<FaceIndex>> parts;
  for (const FaceIndex seed : faces)
  {
    if (unvisited.erase(seed) == 0)
      continue;
    std::vector<FaceIndex> &part = parts.emplace_back(1, seed);
    for (std::size_t next = 0; next < part.size(); ++next)
      for (const Contact<dim> &contact : contacts_of(mesh, part[next], edges))
        if (!(stops_at_creases && contact.cosine < crease_cosine) &&
            unvisited.erase(contact.other) != 0)
          part.push_back(contact.other);
  }
  return parts;
}

template <int dim>
std::vector<Side<dim>> find_sides(CoarseMesh<dim> &mesh, const std::vector<bool> &may_have_layer)
{
  std::vector<FaceIndex> candidates;
  for (const FaceIndex face : mesh.boundary_faces())
    if (const int boundary = mesh.label(face).boundary; boundary >= 0 && may_have_layer[boundary])
      candidates.push_back(face);
    else
      mesh.label(face).side = no_side;
  std::vector<Side<dim>> sides;
  for (const std::vector<FaceIndex> &faces : connected_faces(mesh, candidates, true))
    sides.push_back(describe_side(mesh, faces));
  number_sides(mesh, sides);
  return sides;
}

template <int dim>
double Side<dim>::depth(const SmallVector<dim> &x) const
{
  if (surface)
    return surface->depth(x);
  double deepest = -HUGE_VAL;
  for (const SideView::Facet &facet : facets)
    deepest = std::max(deepest, dot(in_3d(x) - facet.centre, facet.normal));
  return deepest;
}

std::string name_of_plane(int axis, double coordinate)
{
  return fmt::format("the side {} = {:.10g}", "xyz"[axis], coordinate);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct Side);
ANECHOIC_IN_EACH_DIMENSION(describe_side);
ANECHOIC_IN_EACH_DIMENSION(number_sides);
ANECHOIC_IN_EACH_DIMENSION(connected_faces);
ANECHOIC_IN_EACH_DIMENSION(find_sides);
} // namespace anechoic
