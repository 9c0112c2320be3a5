#pragma once

#include "physics/free_surface/tank/tank_mesh.h"

/// @file
/// The derivatives of the discontinuous velocity. All ranks call each function together.

namespace anechoic::wave_tank
{
/// What the advection does at the boundary of the tank.
template <int dim>
struct AdvectionRules
{
  SmallVector<dim> current; ///< It enters through the ends and the top.
  /// From 0 to 1: how far the flow across a wall is damped. A fast flow needs that.
  double braking;
};

/// (v.grad) u, for the @p velocity u and the @p carrier v, both with their neighbours' part. Each
/// face takes the faster of its two speeds, since plain upwinding diverges at a bore.
template <int dim>
void compute_advection(const TankMesh<dim> &mesh, const AdvectionRules<dim> &rules,
                       const PointVectors<dim> &velocity, const PointVectors<dim> &carrier,
                       PointVectors<dim> &result);

/// The viscous acceleration, taken implicitly. The walls and the top are free of shear.
template <int dim>
class ViscousTerm
{
public:
  /// @param is_two_phase If false, the vertical velocity fades within the smeared surface, and that
  ///   does not count as strain.
  ViscousTerm(const TankMesh<dim> &tank, bool is_two_phase, unsigned int iteration_limit);

  /// For a step of the form inertia u = force - response(point) grad psi, adds to @p forces the
  /// viscous force of the velocity that the @p guess of psi would give. This splitting is of second
  /// order. Returns false if the solver does not converge.
  template <typename Response>
  bool add_force(const std::vector<double> &inertia, const Vector &guess, const Response &response,
                 PointVectors<dim> &forces)
  {
    PointVectors<dim> pushed = forces;
    PointVectors<dim> velocities = forces;
    mesh.for_each_point(guess, [&](std::size_t i, double, const SmallVector<dim> &gradient)
                        { pushed[i] -= response(i) * gradient; });
    if (!solve(inertia, pushed, velocities))
      return false;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      forces[i] += inertia[i] * velocities[i] - pushed[i];
    return true;
  }

  /// At each Gauss point, both divided by the density of the water. Set them first.
  std::vector<double> densities;
  std::vector<double> viscosities;

private:
  /// Solves inertia u - div(stress of u) / density = force.
  bool solve(const std::vector<double> &inertia, const PointVectors<dim> &force,
             PointVectors<dim> &velocity);
  void apply(const std::vector<double> &inertia, PointVectors<dim> &velocity,
             PointVectors<dim> &result);
  bool is_slight(const std::vector<double> &inertia) const;
  void differentiate(const PointVectors<dim> &velocity);
  void take_divergence(PointVectors<dim> &result);

  const TankMesh<dim> &mesh;
  bool has_air;
  unsigned int most_iterations;
  /// Along each axis of the cells: the slopes of the velocity, and then the fluxes of momentum.
  std::array<PointVectors<dim>, dim> slopes;
  PointVectors<dim> image;
  Vector rhs;
  Vector solution;
};
} // namespace anechoic::wave_tank
