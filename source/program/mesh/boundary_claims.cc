#include "mesh/boundary_claims.h"

#include "support/nearest_points.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

namespace anechoic
{
namespace
{
/// The faces that lie in each of the 2 dim faces of the bounding box.
template <int dim>
std::array<std::vector<FaceIndex>, 2 * dim> faces_on_bounding_box(const CoarseMesh<dim> &mesh)
{
  const BoundingBox<dim> box = mesh.bounding_box();
  std::array<std::vector<FaceIndex>, 2 * dim> ends;
  for (const FaceIndex face : mesh.boundary_faces())
  {
    const BoundingBox<dim> extent(mesh.geometry.face_nodes(mesh.map(face), face.face, 2));
    for (int d = 0; d < dim; ++d)
    {
      if (extent.upper[d] - box.lower[d] < box.tolerance())
        ends[2 * d].push_back(face);
      if (box.upper[d] - extent.lower[d] < box.tolerance())
        ends[2 * d + 1].push_back(face);
    }
  }
  return ends;
}

template <int dim>
void join_ends(CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &lower,
               const std::vector<FaceIndex> &upper, int direction, const Place &place)
{
  const auto centres = [&](const std::vector<FaceIndex> &faces)
  {
    Points<3> points;
    for (const FaceIndex face : faces)
    {
      points.push_back(in_3d(mesh.centre(face)));
      points.back()[direction] = 0;
      mesh.label(face).boundary = periodic_boundary;
    }
    return points;
  };
  const double tolerance = 10 * mesh.bounding_box().tolerance();
  const Points<3> from = centres(lower);
  const Points<3> to = centres(upper);
  const NearestPoints nearest(to);
  const auto has_partner = [&](const SmallVector<3> &x)
  { return norm(x - to[nearest.to(x)[0]]) < tolerance; };
  if (from.empty() || from.size() != to.size() ||
      !std::all_of(from.begin(), from.end(), has_partner))
    throw input_error(place, fmt::format("the mesh does not have the same flat faces at both ends "
                                         "of {}. Mesh the ends alike; in Gmsh, use Periodic.",
                                         "xyz"[direction]));
}

void add_end_group(std::vector<FaceGroup> &groups, const std::string &name,
                   const std::vector<FaceIndex> &faces)
{
  const auto is_named_so = [&](const FaceGroup &group) { return folded(group.name) == name; };
  if (faces.empty() || std::any_of(groups.begin(), groups.end(), is_named_so))
    return;
  for (FaceGroup &group : groups)
    if (group.name.empty() && group.faces == faces)
    {
      group.name = name;
      return;
    }
  groups.push_back({name, "", faces});
}

std::string title_of(const FaceGroup &group)
{
  if (group.name.empty() || group.number.empty())
    return group.name + group.number;
  return fmt::format("{} ({})", group.name, group.number);
}

const FaceGroup &find_group(const std::vector<FaceGroup> &groups, const std::string &name,
                            const Place &place)
{
  const std::array<std::function<bool(const FaceGroup &)>, 3> matches{
      [&](const FaceGroup &group) { return group.name == name; },
      [&](const FaceGroup &group) { return group.number == name; },
      [&](const FaceGroup &group) { return folded(group.name) == folded(name); }};
  for (const auto &match : matches)
    if (const auto group = std::find_if(groups.begin(), groups.end(), match); group != groups.end())
      return *group;

  std::vector<std::string> titles;
  for (const FaceGroup &group : groups)
    if (!group.faces.empty())
      titles.push_back(title_of(group));
  titles.emplace_back("rest");
  throw input_error(
      place, fmt::format("the mesh has no face '{}'. Choose from {}.", name, join(titles, ", ")));
}

template <int dim>
void claim_group(CoarseMesh<dim> &mesh, const FaceGroup &group, int boundary, const Case &settings,
                 Warnings &warnings)
{
  const Place place = settings.place(settings.boundaries[boundary], "Faces");
  const std::string inner_faces =
      fmt::format("{} has faces inside the mesh, where no condition applies. Give a thin wall a "
                  "thickness, or remove those faces from the group.",
                  title_of(group));
  if (group.faces.empty())
    throw input_error(place, inner_faces);
  if (group.has_inner_faces)
    warnings.add(place, inner_faces);
  for (const FaceIndex face : group.faces)
  {
    int &owner = mesh.label(face).boundary;
    if (owner == periodic_boundary)
      throw input_error(place, fmt::format("{} is periodic, so it takes no condition. Remove it "
                                           "here, or from Mesh/Periodic.",
                                           title_of(group)));
    if (owner != unclaimed_boundary && owner != boundary)
      throw input_error(place, fmt::format("{} is claimed by the boundary '{}' too. Name each "
                                           "face once.",
                                           title_of(group), settings.boundaries[owner].name));
    owner = boundary;
  }
}

/// The faces of an axisymmetric mesh that lie on its axis.
template <int dim>
std::vector<FaceIndex> faces_on_axis(const CoarseMesh<dim> &mesh,
                                     const std::vector<FaceIndex> &lowest, const Case &settings)
{
  const BoundingBox<dim> box = mesh.bounding_box();
  const double radius = box.lower[dim - 1];
  refuse_if(
      radius < -box.tolerance(), settings.place("Mesh/Axisymmetric"),
      fmt::format("the mesh reaches y = {:g}, but y is the radius. Mesh only the half with y >= 0.",
                  radius));
  return radius < box.tolerance() ? lowest : std::vector<FaceIndex>();
}

template <int dim>
Error unclaimed_error(const Region<dim> &region, FaceIndex example, const Case &settings)
{
  std::vector<std::string> titles;
  for (const FaceGroup &group : region.groups)
    if (std::any_of(group.faces.begin(), group.faces.end(),
                    [&](FaceIndex face)
                    { return region.mesh.label(face).boundary == unclaimed_boundary; }))
      titles.push_back(title_of(group));
  if (titles.empty())
    titles.push_back("the unnamed face at " + point_text(region.mesh.centre(example)));
  return input_error(settings.place(settings.boundaries[0], "Faces"),
                     fmt::format("no boundary claims {}. Name every face, or add a boundary with "
                                 "Faces = rest.",
                                 join(titles, ", ")));
}
} // namespace

template <int dim>
void claim_faces(Region<dim> &region, const Case &settings, Warnings &warnings)
{
  CoarseMesh<dim> &mesh = region.mesh;
  const auto ends = faces_on_bounding_box(mesh);
  for (int end = 0; end < 2 * dim; ++end)
    add_end_group(region.groups, fmt::format("{}{}", "xyz"[end / 2], end % 2 == 0 ? "min" : "max"),
                  ends[end]);
  for (const int d : settings.mesh.periodic)
    join_ends(mesh, ends[2 * d], ends[2 * d + 1], d, settings.place("Mesh/Periodic"));

  int rest = unclaimed_boundary;
  for (int boundary = 0; boundary < static_cast<int>(settings.boundaries.size()); ++boundary)
  {
    const Place place = settings.place(settings.boundaries[boundary], "Faces");
    for (const std::string &name : settings.boundaries[boundary].faces)
      if (folded(name) != "rest")
        claim_group(mesh, find_group(region.groups, name, place), boundary, settings, warnings);
      else if (rest == unclaimed_boundary || rest == boundary)
        rest = boundary;
      else
        throw input_error(place, fmt::format("'rest', the default, is claimed by the boundary '{}' "
                                             "too. Name the faces of one of them.",
                                             settings.boundaries[rest].name));
  }

  bool rest_has_faces = false;
  // The axis takes its faces from any boundary that has named them.
  if constexpr (dim == 2)
    if (settings.mesh.is_axisymmetric)
      for (const FaceIndex face : faces_on_axis(mesh, ends[2], settings))
      {
        rest_has_faces = rest_has_faces || mesh.label(face).boundary == unclaimed_boundary;
        mesh.label(face).boundary = static_cast<int>(settings.boundaries.size()) - 1;
      }
  for (const FaceIndex face : mesh.boundary_faces())
    if (mesh.label(face).boundary == unclaimed_boundary && rest == unclaimed_boundary)
      throw unclaimed_error(region, face, settings);
    else if (mesh.label(face).boundary == unclaimed_boundary || mesh.label(face).boundary == rest)
    {
      mesh.label(face).boundary = rest;
      rest_has_faces = true;
    }
  if (rest != unclaimed_boundary && !rest_has_faces && settings.boundaries.size() > 1)
    warnings.add(settings.place(settings.boundaries[rest], "Faces"),
                 "no face is left for this boundary, so it has no effect.");
}

ANECHOIC_IN_EACH_DIMENSION(claim_faces);
} // namespace anechoic
