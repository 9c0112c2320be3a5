#pragma once

#include "physics/free_surface/tank/tank_mesh.h"

namespace anechoic::wave_tank
{
/// The gradient of a scalar, made continuous by weighted means at the nodes.
template <int dim>
class SmoothGradient
{
public:
  explicit SmoothGradient(const TankMesh<dim> &tank);

  /// Returns the result at the Gauss points. The @p field needs its ghosts, and all ranks call this
  /// together.
  const PointVectors<dim> &of(const Vector &field);

private:
  void add(std::size_t cell, const AtPoints<dim> &weighted, Vector &sums) const;

  const TankMesh<dim> &mesh;
  Vector inverse_masses;
  std::array<Vector, dim> components;
  PointVectors<dim> result;
};
} // namespace anechoic::wave_tank
