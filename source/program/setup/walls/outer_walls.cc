#include "setup/walls/outer_walls.h"

#include "support/dimensions.h"
#include "support/in_3d.h"

#include <set>

namespace anechoic
{
bool OuterWalls::are_square() const
{
  for (std::size_t i = 0; i < mirrors.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      if (std::abs(dot(mirrors[i].normal, mirrors[j].normal)) > 1e-4)
        return false;
  return true;
}

template <int dim>
OuterWalls find_outer_walls(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &open_faces,
                            const Case &settings)
{
  const std::set<FaceIndex> open(open_faces.begin(), open_faces.end());
  Points<3> corners;
  for (const FaceIndex face : open_faces)
    for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 1))
      corners.push_back(in_3d(x));
  const double slack = 1e-5 * mesh.bounding_box().diameter();

  OuterWalls walls;
  for (const auto &[edge, faces] : mesh.boundary_edges())
    for (const FaceIndex face : faces)
    {
      const int boundary = mesh.label(face).boundary;
      if (boundary < 0 || settings.boundaries[boundary].stands_for_open_space() ||
          settings.boundaries[boundary].is_axis ||
          std::none_of(faces.begin(), faces.end(),
                       [&](FaceIndex other) { return open.count(other) != 0; }))
        continue;
      const OuterWall wall{in_3d(mesh.centre(face)), -in_3d(mesh.normal(face)), boundary,
                           settings.boundaries[boundary].condition == Condition::prescribed ? -1.
                                                                                            : 1.};
      walls.junctions.push_back(wall);
      const auto height_of = [&](const SmallVector<3> &x)
      { return dot(x - wall.point, wall.normal); };
      const auto is_same = [&](const OuterWall &known) {
        return dot(known.normal, wall.normal) > 1 - 1e-8 &&
               std::abs(height_of(known.point)) < slack;
      };
      if (std::any_of(walls.mirrors.begin(), walls.mirrors.end(), is_same))
        continue;
      const bool is_mirror =
          std::all_of(corners.begin(), corners.end(),
                      [&](const SmallVector<3> &x) { return height_of(x) > -slack; });
      (is_mirror ? walls.mirrors : walls.others).push_back(wall);
    }
  return walls;
}

template <int dim>
std::array<double, 2> wave_speeds_on(const CoarseMesh<dim> &mesh,
                                     const std::vector<FaceIndex> &faces, const Case &settings)
{
  std::array<double, 2> range{never, 0};
  for (const FaceIndex face : faces)
    for (const double part : {0.02, 0.5, 0.98})
    {
      SmallVector<dim> reference;
      reference.entries.fill(part);
      reference[face.face / 2] = face.face % 2;
      const double speed = settings.equation->phase_speed(
          settings, in_3d(mesh.geometry.point(mesh.map(face), reference)), 0);
      range = {std::min(range[0], speed), std::max(range[1], speed)};
    }
  return range;
}

ANECHOIC_IN_EACH_DIMENSION(find_outer_walls);
ANECHOIC_IN_EACH_DIMENSION(wave_speeds_on);
} // namespace anechoic
