#pragma once

#include "physics/free_surface/tank/level_set.h"
#include "physics/free_surface/tank/tank_mesh.h"

namespace anechoic::wave_tank
{
/// The tank at one time.
template <int dim>
struct TankState
{
  void swap(TankState &other) noexcept
  {
    heads.swap(other.heads);
    velocities.swap(other.velocities);
    fractions.swap(other.fractions);
  }

  Vector heads; ///< with ghosts
  PointVectors<dim> velocities;
  std::vector<double> fractions; ///< of water, at the Gauss points
};
} // namespace anechoic::wave_tank
