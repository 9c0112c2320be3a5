#include "mesh/sides.h"

#include "mesh/surface_fit.h"
#include "support/dimensions.h"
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

struct Contact
{
  FaceIndex other;
  double cosine;
  bool convex;
};

template <int dim>
SmallVector<dim> edge_centre(int face, int lateral)
{
  SmallVector<dim> centre = face_centre<dim>(face);
  centre[lateral / 2] = lateral % 2;
  return centre;
}

/// The boundary faces that share an edge with @p index. In 1D a face has no edges.
template <int dim>
std::vector<Contact> contacts_of(const CoarseMesh<dim> &mesh, FaceIndex index,
                                 const std::map<std::vector<int>, std::vector<FaceIndex>> &edges)
{
  std::vector<Contact> contacts;
  for (int lateral = 0; dim > 1 && lateral < 2 * dim; ++lateral)
  {
    if (lateral / 2 == index.face / 2)
      continue;
    const std::vector<int> edge = mesh.cells[index.cell].shared_vertices(index.face, lateral);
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
      contacts.push_back({other, dot(normal, other_normal), dot(onward, other_normal) > 0});
    }
  }
  return contacts;
}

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

template <int dim>
Side<dim> describe_side(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &faces)
{
  Side<dim> side;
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
struct Patch
{
  Side<dim> side;
  std::vector<FaceIndex> faces;
  std::vector<Contact> creases;
};
} // namespace

template <int dim>
std::vector<Side<dim>> find_sides(CoarseMesh<dim> &mesh, const std::vector<bool> &may_have_layer)
{
  const auto edges = mesh.boundary_edges();
  const auto is_candidate = [&](FaceIndex face)
  { return mesh.label(face).boundary >= 0 && may_have_layer[mesh.label(face).boundary]; };

  std::vector<Patch<dim>> patches;
  std::set<std::pair<int, int>> visited;
  const auto visit = [&](FaceIndex face) { return visited.emplace(face.cell, face.face).second; };
  for (const FaceIndex seed : mesh.boundary_faces())
  {
    if (!is_candidate(seed) || !visit(seed))
      continue;
    Patch<dim> &patch = patches.emplace_back();
    patch.faces = {seed};
    for (std::size_t next = 0; next < patch.faces.size(); ++next)
      for (const Contact &contact : contacts_of(mesh, patch.faces[next], edges))
        if (is_candidate(contact.other) && contact.cosine < crease_cosine)
          patch.creases.push_back(contact);
        else if (is_candidate(contact.other) && visit(contact.other))
          patch.faces.push_back(contact.other);
    patch.side = describe_side(mesh, patch.faces);
  }
  std::stable_sort(patches.begin(), patches.end(),
                   [](const Patch<dim> &a, const Patch<dim> &b)
                   { return box_face_of(a.side) < box_face_of(b.side); });

  for (int side = 0; side < static_cast<int>(patches.size()); ++side)
    for (const FaceIndex face : patches[side].faces)
      mesh.label(face).side = side;

  std::vector<Side<dim>> sides;
  for (Patch<dim> &patch : patches)
  {
    for (const Contact &crease : patch.creases)
      if (const int other = mesh.label(crease.other).side; other != static_cast<int>(sides.size()))
        patch.side.junctions.push_back({other, crease.cosine, crease.convex});
    sides.push_back(std::move(patch.side));
  }
  return sides;
}

std::string name_of_plane(int axis, double coordinate)
{
  return fmt::format("the side {} = {:.10g}", "xyz"[axis], coordinate);
}

ANECHOIC_IN_EACH_DIMENSION(find_sides);
} // namespace anechoic
