#pragma once

#include "physics/free_surface/tank/surface_profile.h"
#include "physics/free_surface/tank/tank_mesh.h"

namespace anechoic::wave_tank
{
/// The mean of the water fractions that some @p surfaces have at a point of the boundary.
template <int dim>
double mean_fraction(const TankMesh<dim> &mesh, const typename TankMesh<dim>::BoundaryPoint &point,
                     const SurfaceProfile &profile, const std::vector<const Vector *> &surfaces)
{
  double sum = 0;
  for (const Vector *surface : surfaces)
    sum += profile(mesh.trace(point, *surface) - point.position[dim - 1]);
  return sum / static_cast<double>(surfaces.size());
}

/// Adds an outward @p flux at a point of the boundary, as a sink at the Gauss points behind it.
template <int dim>
void add_outflow(const TankMesh<dim> &mesh, const typename TankMesh<dim>::BoundaryPoint &point,
                 double flux, std::vector<double> &outflow)
{
  for (int i = 0; i < 3; ++i)
    outflow[point.inside.point(i)] +=
        flux * points_to_nodes[0][i] / mesh.points[point.inside.point(i)].weight;
}

/// Sets @p outflow to the flux of the current through the ends, as a sink at the Gauss points.
/// Returns this rank's part of its integral.
/// @param surfaces If not empty, only the water counts, and that which leaves has the mean of
///   their fractions.
template <int dim>
double find_outflow(const TankMesh<dim> &mesh, const SmallVector<dim> &current,
                    const SurfaceProfile &profile, const std::vector<const Vector *> &surfaces,
                    std::vector<double> &outflow)
{
  outflow.assign(mesh.points.size(), 0);
  double total = 0;
  for (const auto &point : mesh.boundary_points)
  {
    if (point.kind != FaceKind::passage)
      continue;
    double flux = dot(point.area, current);
    if (!surfaces.empty())
      flux *= flux > 0 ? mean_fraction(mesh, point, profile, surfaces)
                       : profile(-point.position[dim - 1]);
    add_outflow(mesh, point, flux, outflow);
    total += flux;
  }
  return total;
}

} // namespace anechoic::wave_tank
