#include "entrance.h"

#include "../base/messages.h"
#include "wall_tilt.h"

#include <algorithm>
#include <numeric>

namespace anechoic
{
namespace
{
/// The direction in which the layer leaves a place where faces with these @p normals meet: along
/// the @p walls that meet them steeply, and so long that the layer keeps its depth behind each. It
/// tilts by @p lean as far as those walls allow.
template <int dim>
dealii::Tensor<1, dim> mitre(const std::vector<dealii::Tensor<1, dim>> &normals,
                             const std::vector<dealii::Tensor<1, dim>> &walls,
                             const dealii::Tensor<1, dim> &lean = {})
{
  std::vector<dealii::Tensor<1, dim>> distinct;
  for (const auto &normal : normals)
    if (std::none_of(distinct.begin(), distinct.end(),
                     [&](const auto &other) { return (other - normal).norm() < 1e-8; }))
      distinct.push_back(normal);
  const auto mean = std::accumulate(distinct.begin(), distinct.end(), dealii::Tensor<1, dim>()) /
                    static_cast<double>(distinct.size());

  dealii::Tensor<1, dim> direction = mean + lean - (lean * mean) / mean.norm_square() * mean;
  std::vector<dealii::Tensor<1, dim>> forbidden;
  for (dealii::Tensor<1, dim> wall : walls)
  {
    for (const auto &other : forbidden)
      wall -= (wall * other) * other;
    if (wall.norm() < 0.05 || std::abs(wall * mean) > 0.87 * wall.norm() * mean.norm())
      continue;
    forbidden.push_back(wall / wall.norm());
    direction -= (direction * forbidden.back()) * forbidden.back();
  }
  return direction / (direction * mean);
}

bool fit_together(const Absorber &a, const Absorber &b)
{
  return a.width == b.width && a.buffer == b.buffer && a.cells == b.cells &&
         a.strength == b.strength && a.profile == b.profile;
}
} // namespace

template <int dim>
Entrance<dim>::Entrance(std::vector<EntranceFace<dim>> boundary, unsigned int base_degree,
                        const std::vector<Absorber> &absorbers, CornerBlocks corner_blocks)
    : faces(std::move(boundary)), degree(base_degree), kinds(absorbers)
{
  find_seams(corner_blocks);
  require_convex();
  if (!find_rays())
  {
    for (auto &[vertices, seam] : seams)
      seam.is_corner = false;
    find_rays();
  }
  aim_rays();
  for (unsigned int f = 0; f < faces.size(); ++f)
    if (faces[f].absorber)
      add_block(faces[f].points, faces[f].vertices, {f}, {directions_on(f)});
  add_corner_blocks();
}

template <int dim>
const typename Entrance<dim>::Ridge &
Entrance<dim>::ridge_of(unsigned int face, const std::array<unsigned int, 2> &vertices) const
{
  return *std::find_if(faces[face].ridges.begin(), faces[face].ridges.end(),
                       [&](const Ridge &ridge) { return ridge.vertices == vertices; });
}

template <int dim>
void Entrance<dim>::find_seams(CornerBlocks corner_blocks)
{
  for (unsigned int f = 0; f < faces.size(); ++f)
    for (const Ridge &ridge : faces[f].ridges)
      (faces[f].absorber ? seams[ridge.vertices].open_faces : seams[ridge.vertices].walls)
          .push_back(f);
  for (auto &[vertices, seam] : seams)
  {
    if (seam.open_faces.size() != 2)
      continue;
    std::array<Direction, 2> normals;
    for (unsigned int side = 0; side < 2; ++side)
    {
      const std::vector<unsigned int> &nodes = ridge_of(seam.open_faces[side], vertices).nodes;
      normals[side] = faces[seam.open_faces[side]].normals[nodes[nodes.size() / 2]];
    }
    const double cosine = normals[0] * normals[1];
    seam.is_corner = corner_blocks == CornerBlocks::at_right_angles
                         ? std::abs(cosine) < 0.1
                         : cosine < std::cos(50 * dealii::numbers::PI / 180);
  }
  if (corner_blocks != CornerBlocks::between_sides)
    return;
  std::vector<unsigned int> first_of_side(faces.size());
  for (const std::vector<unsigned int> &side : connected_parts(false))
    for (const unsigned int f : side)
      first_of_side[f] = side[0];
  for (auto &[vertices, seam] : seams)
    seam.is_corner =
        seam.is_corner && first_of_side[seam.open_faces[0]] != first_of_side[seam.open_faces[1]];
}

/// Each connected part is compared with itself alone: a bent duct may be open at both ends.
template <int dim>
void Entrance<dim>::require_convex() const
{
  const auto require_behind = [&](const EntranceFace<dim> &face, const dealii::Point<dim> &x)
  {
    if (lies_in_front(small_vector(x), small_vector(face.centre), small_vector(face.central_normal),
                      face.forgiven_diagonal))
      throw std::invalid_argument(sentence(
          "The open boundary is not convex: (", x, ") lies in front of the face at (", face.centre,
          "), so waves that leave there could return. Fill the concave part with cells, or open "
          "only the convex parts."));
  };
  for (const std::vector<unsigned int> &part : connected_parts(true))
    for (const unsigned int f : part)
    {
      for (const Ridge &ridge : faces[f].ridges)
        for (const unsigned int other : seams.at(ridge.vertices).open_faces)
          require_behind(faces[f], faces[other].centre);
      for (std::size_t i = 0; i < part.size(); i += 1 + part.size() / 300)
        require_behind(faces[f], faces[part[i]].points[0]);
    }
}

template <int dim>
std::vector<std::vector<unsigned int>> Entrance<dim>::connected_parts(bool crosses_corners) const
{
  std::vector<std::vector<unsigned int>> parts;
  std::vector<bool> is_seen(faces.size());
  for (unsigned int first = 0; first < faces.size(); ++first)
  {
    if (is_seen[first] || !faces[first].absorber)
      continue;
    is_seen[first] = true;
    std::vector<unsigned int> &part = parts.emplace_back(1, first);
    for (std::size_t i = 0; i < part.size(); ++i)
      for (const Ridge &ridge : faces[part[i]].ridges)
        for (const unsigned int other : seams.at(ridge.vertices).open_faces)
          if (!is_seen[other] && (crosses_corners || !seams.at(ridge.vertices).is_corner))
          {
            part.push_back(other);
            is_seen[other] = true;
          }
  }
  return parts;
}

template <int dim>
bool Entrance<dim>::find_rays()
{
  rays.clear();
  for (unsigned int f = 0; f < faces.size(); ++f)
    for (unsigned int v = 0; v < faces[f].vertices.size() && faces[f].absorber; ++v)
      rays[faces[f].vertices[v]][f] = f;
  for (const auto &[vertices, seam] : seams)
    for (unsigned int end = 0; end < 2 && seam.open_faces.size() == 2 && !seam.is_corner; ++end)
    {
      std::map<unsigned int, unsigned int> &fan = rays[vertices[end]];
      const unsigned int kept = std::min(fan[seam.open_faces[0]], fan[seam.open_faces[1]]);
      const unsigned int dropped = std::max(fan[seam.open_faces[0]], fan[seam.open_faces[1]]);
      for (auto &[face, ray] : fan)
        ray = ray == dropped ? kept : ray;
    }

  std::map<unsigned int, unsigned int> n_corners;
  for (const auto &[vertices, seam] : seams)
    for (unsigned int end = 0; end + 1 < dim && seam.is_corner; ++end)
      if (rays[vertices[end]][seam.open_faces[0]] == rays[vertices[end]][seam.open_faces[1]] ||
          ++n_corners[vertices[end]] > 3)
        return false;
  return true;
}

template <int dim>
void Entrance<dim>::aim_rays()
{
  for (const auto &[vertex, fan] : rays)
    for (const auto &[f, ray] : fan)
      if (!fit_together(kinds[*faces[f].absorber], kinds[*faces[ray].absorber]))
        throw std::invalid_argument(
            sentence("The layers of the boundary ids ", +faces[f].boundary_id, " and ",
                     +faces[ray].boundary_id, " differ, but meet at (",
                     faces[f].points[faces[f].node_of(vertex)],
                     "), where the boundary has no corner. Give both the same Absorber."));
  for (const auto &[vertices, seam] : seams)
    for (const unsigned int vertex : vertices)
      for (const unsigned int wall : seam.walls)
        if (!seam.open_faces.empty())
          walls_at[vertex].push_back(wall);

  for (const std::vector<unsigned int> &side : connected_parts(false))
    for (const Aim aim :
         {Aim::with_all_walls, Aim::with_widening_walls, Aim::untilted_between_walls})
      if (aim_side(side, aim))
        break;
}

template <int dim>
bool Entrance<dim>::aim_side(const std::vector<unsigned int> &side, Aim aim)
{
  struct Surroundings
  {
    dealii::Point<dim> point;
    std::vector<Direction> open_normals{};
    std::vector<Direction> wall_normals{};
  };
  std::map<std::array<unsigned int, 2>, Surroundings> places;
  std::vector<WallFoot<dim>> feet;
  std::vector<WallFoot<dim>> corner_feet;
  double narrowing = 0;
  for (const unsigned int f : side)
    for (const Ridge &ridge : faces[f].ridges)
      for (unsigned int end = 0; end + 1 < dim; ++end)
      {
        const unsigned int vertex = ridge.vertices[end];
        const auto normal_of = [&](unsigned int face)
        { return faces[face].normals[faces[face].node_of(vertex)]; };
        Surroundings &place = places[{vertex, rays[vertex][f]}];
        place.point = faces[f].points[faces[f].node_of(vertex)];
        place.open_normals.push_back(normal_of(f));
        Seam &seam = seams.at(ridge.vertices);
        for (const unsigned int other : seam.open_faces)
          if (seam.is_corner && other != f)
            corner_feet.emplace_back(place.point, normal_of(f), normal_of(other), normal_of(f));
        for (const unsigned int wall : seam.walls)
        {
          WallFoot<dim> &foot = feet.emplace_back(place.point, normal_of(f), normal_of(wall),
                                                  mitre<dim>({normal_of(f)}, {normal_of(wall)}));
          if (aim != Aim::with_all_walls && foot.slope < -1e-6)
          {
            seam.is_bent = true;
            if (-foot.slope > sharpest_bend.slope)
              sharpest_bend = {foot.point, -foot.slope};
            foot.slope = 0;
          }
          else
            place.wall_normals.push_back(normal_of(wall));
          narrowing = std::max(narrowing, -foot.slope);
        }
      }
  // A corner keeps its normal, unless it must give way to a narrowing wall.
  if (narrowing < 1e-6)
    feet.insert(feet.end(), corner_feet.begin(), corner_feet.end());
  const WallTilt<dim> tilt(aim == Aim::untilted_between_walls ? std::vector<WallFoot<dim>>()
                                                              : feet);
  double fanning = 0;
  for (const auto &[ray, place] : places)
  {
    ray_directions[ray] = mitre(place.open_normals, place.wall_normals, tilt.at(place.point));
    free_directions[ray] = mitre(place.open_normals, {});
    fanning = std::max(fanning,
                       (free_directions[ray] - free_directions[places.begin()->first]).norm() / 2);
  }
  // Rays that converge meet in the stretched space, which makes a PML unstable. So do parallel rays
  // that lean far: in runs from noise, a slope of 0.3 was stable and one of 0.5 was not.
  return !converges(side) && narrowing < 0.31 + fanning;
}

template <int dim>
bool Entrance<dim>::leaves(unsigned int wall) const
{
  return !faces[wall].absorber &&
         std::any_of(faces[wall].ridges.begin(), faces[wall].ridges.end(),
                     [&](const Ridge &ridge) { return seams.at(ridge.vertices).is_bent; });
}

/// Facets may converge a little by themselves, which does not count.
template <int dim>
bool Entrance<dim>::converges(const std::vector<unsigned int> &side) const
{
  double extent = 0;
  for (const unsigned int f : side)
    for (const dealii::Point<dim> &x : faces[f].points)
      extent = std::max(extent, x.distance(faces[side[0]].points[0]));
  for (const unsigned int f : side)
    for (const unsigned int a : faces[f].vertices)
      for (const unsigned int b : faces[f].vertices)
      {
        const Direction way =
            faces[f].points[faces[f].node_of(a)] - faces[f].points[faces[f].node_of(b)];
        const auto spreading = [&](const auto &directions) {
          return (directions.at({a, rays.at(a).at(f)}) - directions.at({b, rays.at(b).at(f)})) *
                 way;
        };
        if (spreading(ray_directions) <
            std::min(spreading(free_directions), 0.) - 1e-3 * way.norm_square() / extent)
          return true;
      }
  return false;
}

/// The mitre at each node, corrected linearly so that it ends in the rays.
template <int dim>
std::vector<typename Entrance<dim>::Direction>
Entrance<dim>::directions_along(unsigned int face, const Ridge &ridge) const
{
  const Seam &seam = seams.at(ridge.vertices);
  std::vector<Direction> directions;
  for (unsigned int i = 0; i < ridge.nodes.size(); ++i)
  {
    const auto normals_of = [&](const std::vector<unsigned int> &neighbours)
    {
      std::vector<Direction> normals;
      normals.reserve(neighbours.size());
      for (const unsigned int f : neighbours)
        normals.push_back(faces[f].normals[ridge_of(f, ridge.vertices).nodes[i]]);
      return normals;
    };
    directions.push_back(
        mitre(normals_of(seam.is_corner ? std::vector{face} : seam.open_faces),
              normals_of(seam.is_bent ? std::vector<unsigned int>() : seam.walls)));
  }
  const auto ray_at = [&](unsigned int vertex) {
    return ray_directions.at({vertex, rays.at(vertex).at(face)});
  };
  const Direction at_start = ray_at(ridge.vertices[0]) - directions.front();
  const Direction at_end = ray_at(ridge.vertices[1]) - directions.back();
  const std::vector<double> &nodes = LayerBlock<dim>::nodes(degree);
  for (unsigned int i = 0; i < directions.size(); ++i)
    directions[i] += (1 - nodes[i]) * at_start + nodes[i] * at_end;
  return directions;
}

/// The normal, with the ridges' departures from it blended over the face.
template <int dim>
std::vector<typename Entrance<dim>::Direction> Entrance<dim>::directions_on(unsigned int face) const
{
  std::vector<Direction> directions = faces[face].normals;
  std::vector<Direction> departures(directions.size());
  for (const Ridge &ridge : faces[face].ridges)
  {
    const std::vector<Direction> along = directions_along(face, ridge);
    for (unsigned int i = 0; i < along.size(); ++i)
      departures[ridge.nodes[i]] = along[i] - directions[ridge.nodes[i]];
  }
  if (faces[face].vertices.size() == 3)
    departures[3] = departures[1] + departures[2] - departures[0];

  const std::vector<double> &nodes = LayerBlock<dim>::nodes(degree);
  const auto across = [&](unsigned int i, unsigned int row)
  {
    return (1 - nodes[i]) * departures[row * (degree + 1)] +
           nodes[i] * departures[row * (degree + 1) + degree];
  };
  for (unsigned int node = 0; node < directions.size(); ++node)
  {
    const unsigned int i = node % (degree + 1);
    const unsigned int j = node / (degree + 1);
    directions[node] += across(i, j);
    if constexpr (dim == 3)
      directions[node] += (1 - nodes[j]) * (departures[i] - across(i, 0)) +
                          nodes[j] * (departures[degree * (degree + 1) + i] - across(i, degree));
  }
  return directions;
}

template <int dim>
void Entrance<dim>::add_block(std::vector<dealii::Point<dim>> base,
                              const std::vector<unsigned int> &vertices,
                              const std::vector<unsigned int> &swept_faces,
                              const std::vector<std::vector<Direction>> &directions)
{
  LayerBlock<dim> block{degree, vertices.size() == 3, std::move(base), {}};
  BlockAnchor anchor{vertices, {}, {}, faces[swept_faces[0]].material_id};
  for (unsigned int s = 0; s < swept_faces.size(); ++s)
  {
    const EntranceFace<dim> &face = faces[swept_faces[s]];
    block.sweeps.push_back({*face.absorber, total_depth(kinds[*face.absorber]), directions[s]});
    anchor.back_ids.push_back(face.boundary_id);
    anchor.rays.emplace_back();
    for (const unsigned int vertex : vertices)
      anchor.rays.back().push_back(rays.at(vertex).at(swept_faces[s]));
  }
  block.simplify();
  blocks.push_back(block);
  anchors.push_back(anchor);
}

template <int dim>
void Entrance<dim>::add_corner_blocks()
{
  std::map<unsigned int, unsigned int> n_corners;
  for (const auto &[vertices, seam] : seams)
  {
    if (!seam.is_corner)
      continue;
    const std::vector<unsigned int> &sides = seam.open_faces;
    std::vector<dealii::Point<dim>> base;
    for (const unsigned int node : ridge_of(sides[0], vertices).nodes)
      base.push_back(faces[sides[0]].points[node]);
    add_block(base, {vertices.begin(), vertices.begin() + dim - 1}, sides,
              {directions_along(sides[0], ridge_of(sides[0], vertices)),
               directions_along(sides[1], ridge_of(sides[1], vertices))});
    for (unsigned int end = 0; end < 2 && dim == 3; ++end)
      ++n_corners[vertices[end]];
  }
  for (const auto &[vertex, count] : n_corners)
  {
    if (count != 3)
      continue;
    std::vector<unsigned int> sides;
    std::vector<std::vector<Direction>> directions;
    for (const auto &[face, ray] : rays.at(vertex))
      if (face == ray)
      {
        sides.push_back(face);
        directions.push_back({ray_directions.at({vertex, ray})});
      }
    if (sides.size() == 3)
      add_block({faces[sides[0]].points[faces[sides[0]].node_of(vertex)]}, {vertex}, sides,
                directions);
  }
}

template <int dim>
std::optional<dealii::types::boundary_id>
Entrance<dim>::wall_at(const std::vector<unsigned int> &vertices) const
{
  if (walls_at.count(vertices[0]) == 0)
    return std::nullopt;
  for (const unsigned int wall : walls_at.at(vertices[0]))
    if (std::all_of(vertices.begin(), vertices.end(),
                    [&](unsigned int vertex) {
                      return std::count(faces[wall].vertices.begin(), faces[wall].vertices.end(),
                                        vertex) > 0;
                    }))
      return faces[wall].boundary_id;
  return std::nullopt;
}

template class Entrance<2>;
template class Entrance<3>;
} // namespace anechoic
