#include "setup/walls/surroundings.h"

#include "input/keys.h"
#include "mesh/sides.h"
#include "setup/walls/outer_walls.h"
#include "support/dimensions.h"
#include "support/in_3d.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
template <int dim>
BoundingBox<3> box_around(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &faces)
{
  Points<3> points;
  for (const FaceIndex face : faces)
    for (const SmallVector<dim> &x : mesh.geometry.face_nodes(mesh.map(face), face.face, 2))
      points.push_back(in_3d(x));
  return BoundingBox<3>(points);
}

/// A cylinder or a cone is no plane.
bool is_round(const OuterWall &wall, const Case &settings)
{
  return settings.mesh.is_axisymmetric && std::abs(wall.normal[1]) > 1e-4;
}

void require_hard_mirror(const OuterWall &mirror, const Case &settings)
{
  const Place place = settings.place("Output/Far field");
  const BoundarySettings &boundary = settings.boundaries[mirror.boundary];
  refuse_if(boundary.is_one_of({Condition::impedance, Condition::level}) ||
                boundary.has_incoming_wave(),
            place,
            fmt::format("the boundary '{}' goes on to the far field, which knows only a plane that "
                        "is rigid or has zero pressure. Make the part of it that meets the open "
                        "boundary a wall, or use Probes.",
                        boundary.name));
  refuse_if(std::abs(dot(in_3d(settings.medium.mean_flow), mirror.normal)) >
                1e-6 * settings.wave_speed(),
            place,
            fmt::format("the mean flow crosses the boundary '{}', which is closed. Open it with "
                        "Condition = characteristic.",
                        boundary.name));
  for (std::size_t i = 0; i < settings.output.far_field.size(); ++i)
  {
    const SmallVector<3> x = in_3d(settings.output.far_field[i]);
    refuse_if(dot(x - mirror.point, mirror.normal) < -1e-5 * norm(x - mirror.point), place,
              fmt::format("point {} at {} lies behind the plane of the boundary '{}'. Move it to "
                          "the side of the fluid.",
                          i, point_text(settings.output.far_field[i]), boundary.name));
  }
}

/// A pipe or a mast that leaves the region hides little, but a screen has a shadow far away.
void warn_of_screens(const OuterWalls &walls, double region_size, const Case &settings,
                     Warnings &warnings)
{
  Points<3> places;
  const OuterWall *screen = nullptr;
  for (const OuterWall &wall : walls.others)
    if (!is_round(wall, settings) &&
        std::any_of(walls.others.begin(), walls.others.end(),
                    [&](const OuterWall &other) { return dot(wall.normal, other.normal) < -0.5; }))
    {
      places.push_back(wall.point);
      screen = &wall;
    }
  if (screen == nullptr || !settings.output.far_field_plan.ducts.empty() ||
      (settings.dimension == 3 && BoundingBox<3>(places).diameter() < 0.3 * region_size))
    return;
  warnings.add(settings.place("Output/Far field"),
               fmt::format("the boundary '{}' leaves the region near {}, and the far field lacks "
                           "its reflection and its shadow out there. It can err by 5 dB and "
                           "more. Let that wall end within the region, or use Probes.",
                           settings.boundaries[screen->boundary].name,
                           point_text({screen->point.entries.begin(),
                                       screen->point.entries.begin() + settings.dimension})));
}

/// The field of a point source is wrong in its own cell.
template <int dim>
void warn_of_near_sources(const CoarseMesh<dim> &region, const std::vector<FaceIndex> &surface,
                          const Case &settings, Warnings &warnings)
{
  for (const FaceIndex face : surface)
  {
    const SmallVector<dim> centre = region.centre(face);
    const SmallVector<dim> normal = region.normal(face);
    const double radius = box_around(region, {face}).diameter() / 2;
    const double thickness = std::ldexp(
        2 * dot(centre - region.geometry.centre(region.map(face)), normal), -region.refinements);
    for (const std::vector<double> &point : settings.point_sources.points)
      if (const SmallVector<dim> offset = small_vector<dim>(point) - centre;
          std::abs(dot(offset, normal)) < 1.2 * thickness &&
          norm(offset - dot(offset, normal) * normal) < 1.001 * radius)
        return warnings.add(
            settings.place("Source/Point"),
            fmt::format("the source at {} lies within about a cell of the open faces, so the far "
                        "field can err by 10 % and more. Keep two cells between them.",
                        point_text(point)));
  }
}
} // namespace

template <int dim>
void plan_far_field(const CoarseMesh<dim> &region, Case &settings, Warnings &warnings)
{
  if (settings.output.far_field.empty())
    return;
  const Place place = settings.place("Output/Far field");
  std::vector<FaceIndex> open;
  for (const FaceIndex face : region.boundary_faces())
    if (const int boundary = region.label(face).boundary;
        boundary >= 0 && settings.boundaries[boundary].stands_for_open_space())
      open.push_back(face);
  refuse_if(open.empty(), place,
            "no face is open, so no sound reaches the far field. Open the region with Condition = "
            "characteristic.");

  // The widest part of the open boundary faces the far field. Any others end ducts.
  std::vector<std::vector<FaceIndex>> parts = connected_faces(region, open, false);
  std::stable_sort(parts.begin(), parts.end(),
                   [&](const auto &a, const auto &b)
                   { return box_around(region, a).diameter() > box_around(region, b).diameter(); });
  FarFieldPlan &plan = settings.output.far_field_plan = {};
  for (std::size_t part = 1; part < parts.size(); ++part)
  {
    const BoundingBox<3> box = box_around(region, parts[part]);
    const SmallVector<3> margin = 1e-3 * box.diameter() * SmallVector<3>{{1, 1, 1}};
    plan.ducts.push_back({box.lower - margin, box.upper + margin});
  }

  OuterWalls walls = find_outer_walls(region, parts[0], settings);
  walls.mirrors.erase(std::remove_if(walls.mirrors.begin(), walls.mirrors.end(),
                                     [&](const OuterWall &wall)
                                     { return is_round(wall, settings); }),
                      walls.mirrors.end());
  refuse_if(!walls.are_square(), place,
            "the walls that meet the open boundary form a duct or a wedge, which has no free far "
            "field. Use Probes, or let the duct end within the region.");
  for (const OuterWall &mirror : walls.mirrors)
    require_hard_mirror(mirror, settings);
  plan.mirrors = walls.mirrors;
  warn_of_screens(walls, box_around(region, parts[0]).diameter(), settings, warnings);
  if (settings.output.far_field_surface == FarFieldSurface::open)
    warn_of_near_sources(region, parts[0], settings, warnings);

  plan.outside = settings.waves_near(in_3d(region.centre(parts[0][0])));
  for (const FaceIndex face : parts[0])
    if (const SmallWaves local = settings.waves_near(in_3d(region.centre(face)));
        std::abs(local.speed / plan.outside.speed - 1) +
            std::abs(local.inertia / plan.outside.inertia - 1) >
        0.01)
      throw input_error(place,
                        fmt::format("the far field needs a uniform medium outside, but the medium "
                                    "at {} differs from that at {}. Enlarge the region until the "
                                    "medium is uniform on its open faces, or use Probes.",
                                    point_text(region.centre(face)),
                                    point_text(region.centre(parts[0][0]))));
  refuse_if(settings.medium.speed() >= plan.outside.speed, place,
            "a far field needs a flow that is slower than the waves. Lower the Mean flow, or use "
            "Probes.");
  if (!settings.medium.varying_flow.empty())
    warnings.add(place, fmt::format("the far field takes the flow outside the region as the "
                                    "uniform {}. Any refraction by shear out there is missing.",
                                    point_text(settings.medium.mean_flow)));
}

ANECHOIC_IN_EACH_DIMENSION(plan_far_field);
} // namespace anechoic
