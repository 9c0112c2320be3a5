#pragma once

#include "physics/free_surface/tank/tank_mesh.h"

namespace anechoic::wave_tank
{
/// Damps the part of the velocity that is not linear within a cell, at a rate in proportion to that
/// part. It leaves resolved waves alone, and takes the energy that breaking sends to small scales.
/// The momentum of each cell is kept.
template <int dim>
void filter_velocity(const TankMesh<dim> &mesh, const std::vector<double> &densities,
                     double time_step, PointVectors<dim> &velocities);
} // namespace anechoic::wave_tank
