#pragma once

#include "physics/free_surface/tank/tank_mesh.h"

/// @file
/// The derivatives of the discontinuous velocity. All ranks call each function together.

namespace anechoic::wave_tank
{
/// (u.grad) u, with the upwind flux.
template <int dim>
void compute_advection(const TankMesh<dim> &mesh, PointVectors<dim> &velocity,
                       PointVectors<dim> &result);

/// The viscous acceleration, taken implicitly. Its stress is weighted by the mobility, so the
/// surface is free of shear; so are the walls.
template <int dim>
class ViscousTerm
{
public:
  ViscousTerm(const TankMesh<dim> &tank, double kinematic_viscosity, unsigned int iteration_limit);

  /// Solves inertia u - div(stress of u) / mobility = force. Returns false if that does not
  /// converge.
  bool solve(const std::vector<double> &inertia, const std::vector<double> &mobility,
             const PointVectors<dim> &force, PointVectors<dim> &velocity);

private:
  void apply(const std::vector<double> &inertia, const std::vector<double> &mobility,
             PointVectors<dim> &velocity, PointVectors<dim> &result);

  const TankMesh<dim> &mesh;
  double viscosity;
  unsigned int most_iterations;
  std::array<PointVectors<dim>, dim> slopes;
  PointVectors<dim> image;
  Vector rhs;
  Vector solution;
};
} // namespace anechoic::wave_tank
