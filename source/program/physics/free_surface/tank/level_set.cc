#include "physics/free_surface/tank/level_set.h"

#include "physics/free_surface/tank/end_flux.h"

namespace anechoic::wave_tank
{
template <int dim>
LevelSet<dim>::LevelSet(const TankMesh<dim> &tank, SurfaceProfile smearing, const TankPlan &plan,
                        const Case &settings)
    : equation(tank, smearing, settings.discretization), surfaces{tank.make_heads(), {}},
      fractions(tank.points.size()), restoring_fluxes(tank.points.size()), mesh(tank),
      profile(smearing), current(plan.current_in<dim>()),
      wave_speed(std::sqrt(water_of(settings).gravity * plan.column)), smooth_gradient(mesh),
      next(surfaces.latest), new_fractions(fractions), diffusions(fractions)
{
  mesh.interpolate([&](const SmallVector<dim> &x)
                   { return x[dim - 1] + plan.initial_surface->signed_distance(in_3d(x)); },
                   surfaces.latest);
  surfaces.earlier = surfaces.latest;
  find_fractions(surfaces.latest, fractions);
  expected_volume = mesh.integral(fractions);
}

template <int dim>
void LevelSet<dim>::find_fractions(const Vector &surface, std::vector<double> &result) const
{
  mesh.for_each_point(surface, [&](std::size_t i, double value, const SmallVector<dim> &)
                      { result[i] = profile(value - mesh.points[i].height()); });
}

/// The surface is restored about as fast as the flow can distort it. A gentle flow needs less, and
/// its waves then lose less height.
template <int dim>
void LevelSet<dim>::find_diffusions(const PointVectors<dim> &velocities)
{
  double square = 0;
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    square = std::max(square, fractions[i] > 0.5 ? dot(velocities[i], velocities[i]) : 0);
  const double top_speed = std::sqrt(mesh.communicator.max(square));
  const double restoring = top_speed * std::clamp(2 * top_speed / wave_speed, 0.2, 0.5);
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    diffusions[i] = 1e-4 * wave_speed + restoring * new_fractions[i] * (1 - new_fractions[i]);
}

/// Spray that could not leave would pile up under the top, and blow the air up.
template <int dim>
double LevelSet<dim>::add_spill(const PointVectors<dim> &velocities)
{
  double total = 0;
  for (const auto &point : mesh.boundary_points)
    if (point.kind == FaceKind::top)
    {
      const double flux = std::max(dot(point.area, point.inside.trace(velocities)), 0.) *
                          mean_fraction(mesh, point, profile, {&surfaces.latest, &next});
      add_outflow(mesh, point, flux, outflow);
      total += flux;
    }
  return total;
}

template <int dim>
bool LevelSet<dim>::move(double span, double ahead, const PointVectors<dim> &velocities,
                         const std::vector<double> &sinks)
{
  surfaces.extrapolate(ahead, next);
  expected = next;
  find_fractions(next, new_fractions);
  find_diffusions(velocities);

  // The flux is frozen in each pass. A single pass is unstable in a current.
  double lost = 0;
  double spill = 0;
  for (const bool is_last : {false, true})
  {
    const SmallVector<dim> up = unit_vector<dim>(dim - 1);
    const PointVectors<dim> &slopes = smooth_gradient.of(is_last ? next : surfaces.latest);
    lost = find_outflow(mesh, current, profile, {&surfaces.latest, &next}, outflow);
    spill = add_spill(velocities);
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      const SmallVector<dim> normal = slopes[i] - up;
      restoring_fluxes[i] = diffusions[i] * (up + (1 / std::max(norm(normal), 0.5)) * normal);
      equation.set_terms(i, 0, fractions[i] / span - sinks[i] - outflow[i],
                         (fractions[i] + new_fractions[i]) / 2 * velocities[i] +
                             restoring_fluxes[i],
                         uniform<dim>(diffusions[i]));
    }
    // Each pass improves on the one before, so neither needs the whole Solver tolerance.
    if (!equation.solve(1 / span, next, /*slack=*/is_last ? 100 : 1000))
      return false;
    if (!is_last)
      find_fractions(next, new_fractions);
  }
  equation.restore_volume(next);
  surfaces.push(next);
  spill = mesh.communicator.sum(spill);
  spilled_volume += span * spill;
  expected_volume -= span * (spill + mesh.communicator.sum(lost) + mesh.integral(sinks));
  mesh.for_each_point(surfaces.latest,
                      [&](std::size_t i, double surface, const SmallVector<dim> &gradient)
                      {
                        fractions[i] = profile(surface - mesh.points[i].height());
                        restoring_fluxes[i] -= diffusions[i] * gradient;
                      });
  return true;
}

template class LevelSet<2>;
template class LevelSet<3>;
} // namespace anechoic::wave_tank
