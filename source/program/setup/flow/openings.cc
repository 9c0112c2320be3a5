#include "setup/flow/openings.h"

#include <utility>

namespace anechoic
{
namespace
{
template <int dim>
double wall_length(const CoarseMesh<dim> &mesh, const Side<dim> &side, const std::set<int> &walls)
{
  double length = 0;
  for (const FaceIndex face : mesh.boundary_faces())
    if (walls.count(mesh.label(face).boundary) != 0)
      for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 1))
        length = std::max(length, -side.surface->depth(x));
  return length;
}

/// @param neighbours the faces of other sides and boundaries that the opening meets
template <int dim>
void describe_opening(const CoarseMesh<dim> &mesh, int side, std::vector<FaceIndex> neighbours,
                      const std::vector<GivenFlow<dim>> &given_flows, const Case &settings,
                      Opening<dim> &opening)
{
  const auto boundary_of = [&](FaceIndex face) -> const BoundarySettings &
  { return settings.boundaries[mesh.label(face).boundary]; };
  const auto is_open = [&](FaceIndex face)
  {
    const BoundarySettings &boundary = boundary_of(face);
    return boundary.is_open() ||
           (boundary.condition == Condition::prescribed && boundary.incoming.velocity.empty());
  };
  std::set<int> walls;
  for (const FaceIndex face : neighbours)
    if (boundary_of(face).condition == Condition::no_slip)
      walls.insert(mesh.label(face).boundary);
  opening.is_enclosed = std::none_of(neighbours.begin(), neighbours.end(), is_open);
  if (!opening.side.is_flat() || (!opening.is_enclosed && walls.empty()) ||
      !settings.boundaries[*opening.side.boundaries.begin()].takes_steady_profile)
    return;

  const int degree = *settings.discretization.degree;
  std::vector<FaceNodes<dim>> faces;
  for (const FaceIndex face : mesh.boundary_faces())
    if (mesh.label(face).side == side)
      for (FaceNodes<dim> &part : refined_face_nodes(mesh, face, degree))
        faces.push_back(std::move(part));
  CrossSection<dim> &section = opening.section.emplace(faces, degree);
  opening.wall_length = wall_length(mesh, opening.side, walls);

  // Where the two meet, no slip wins.
  std::stable_partition(neighbours.begin(), neighbours.end(),
                        [&](FaceIndex face)
                        { return boundary_of(face).condition != Condition::no_slip; });
  for (const FaceIndex face : neighbours)
  {
    if (boundary_of(face).condition == Condition::wall)
      continue;
    const auto given = std::find_if(given_flows.begin(), given_flows.end(),
                                    [&](const GivenFlow<dim> &flow)
                                    { return flow.boundary == mesh.label(face).boundary; });
    const SmallVector<dim> plain =
        is_open(face) ? small_vector<dim>(settings.medium.mean_flow) : SmallVector<dim>();
    for (const FaceNodes<dim> &part : refined_face_nodes(mesh, face, degree))
      for (const SmallVector<dim> &x : part.points)
        section.hold(
            x, dot(opening.side.normal(), given != given_flows.end() ? given->velocity(x) : plain));
  }
}
} // namespace

template <int dim>
std::vector<Opening<dim>> find_openings(CoarseMesh<dim> mesh,
                                        const std::vector<GivenFlow<dim>> &given_flows,
                                        const Case &settings)
{
  std::vector<std::pair<FaceIndex, int>> layer_sides;
  for (const FaceIndex face : mesh.boundary_faces())
    if (int &side = mesh.label(face).side; side != no_side)
      layer_sides.emplace_back(face, std::exchange(side, no_side));
  std::vector<bool> is_open(settings.boundaries.size());
  std::transform(settings.boundaries.begin(), settings.boundaries.end(), is_open.begin(),
                 std::mem_fn(&BoundarySettings::is_open));
  std::vector<Opening<dim>> openings;
  for (Side<dim> &side : find_sides(mesh, is_open))
    openings.push_back({std::move(side)});
  for (const auto &[face, layer] : layer_sides)
    if (const int side = mesh.label(face).side; side != no_side)
      openings[side].layer = layer;

  std::vector<std::vector<FaceIndex>> neighbours(openings.size());
  for (const auto &[edge, faces] : mesh.boundary_edges())
    for (const FaceIndex face : faces)
      for (const FaceIndex other : faces)
        if (const int side = mesh.label(face).side;
            side != no_side && mesh.label(other).side != side && mesh.label(other).boundary >= 0)
          neighbours[side].push_back(other);
  for (int side = 0; side < static_cast<int>(openings.size()); ++side)
    describe_opening(mesh, side, neighbours[side], given_flows, settings, openings[side]);
  return openings;
}

ANECHOIC_IN_EACH_DIMENSION(find_openings);
} // namespace anechoic
