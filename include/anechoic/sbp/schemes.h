#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/sbp_grid.h>

/// @file
/// Equations on an SbpGrid, with their boundary conditions as penalties (SATs). Each function adds
/// the time derivative of its fields, which lie one after the other, to @p rates. Without data, the
/// energy in the grid's norm cannot grow.

namespace anechoic
{
/// For each face, a value at each of its nodes. A face with an empty list has zeros.
template <typename Value>
using OnFaces = std::array<std::vector<Value>, 6>;

/// du/dt + velocity.grad(u) = 0, with the upwind flux of the @p outside values.
void add_advection_rates(const SbpGrid &grid, const SmallVector<3> &velocity, const double *u,
                         const OnFaces<double> &outside, double *rates);

/// For the fields of AcousticState, with the upwind flux of the @p outside states; see
/// conditions.h.
template <int dim>
void add_acoustic_rates(const SbpGrid &grid, const LinearAcoustics<dim> &equations, const double *q,
                        const OnFaces<AcousticState<dim>> &outside, double *rates);

/// d2u/dt2 = c^2 Laplace(u), for the fields u and du/dt. An open face has du/dt + c du/dn = data,
/// and a wall has c du/dn = data. The energy is half of |du/dt|^2 + c^2 |D u|^2.
void add_wave_rates(const SbpGrid &grid, double wave_speed, const double *fields,
                    const std::array<bool, 6> &is_wall, const OnFaces<double> &data, double *rates);
double wave_energy(const SbpGrid &grid, double wave_speed, const double *fields);
} // namespace anechoic
