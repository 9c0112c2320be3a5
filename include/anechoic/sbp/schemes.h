#pragma once

#include <anechoic/equations/linear_acoustics.h>
#include <anechoic/sbp/sbp_grid.h>

/// @file
/// Discretisations of equations on an SbpGrid, with the boundary conditions imposed by penalties
/// (simultaneous approximation terms, SATs). Each function adds the time derivative of its fields
/// to @p rates. The fields are stored one after the other. If the boundary data are zero, the
/// energy in the grid's norm cannot grow.

namespace anechoic
{
/// For each face of an SbpGrid, one value at each of its nodes. An empty list stands for zeros.
template <typename Value>
using OnFaces = std::array<std::vector<Value>, 6>;

/// Adds the time derivative for the advection equation du/dt + velocity.grad(u) = 0. The @p outside
/// values are imposed by the upwind flux.
void add_advection_rates(const SbpGrid &grid, const SmallVector<3> &velocity, const double *u,
                         const OnFaces<double> &outside, double *rates);

/// Adds the time derivative for linear acoustics, whose fields are the components of AcousticState.
/// The @p outside states are imposed by the upwind flux; see conditions.h.
template <int dim>
void add_acoustic_rates(const SbpGrid &grid, const LinearAcoustics<dim> &equations, const double *q,
                        const OnFaces<AcousticState<dim>> &outside, double *rates);

/// Adds the time derivative for the wave equation d2u/dt2 = c^2 Laplace(u), whose fields are u and
/// du/dt. An open face has the condition du/dt + c du/dn = data, and a wall has c du/dn = data.
void add_wave_rates(const SbpGrid &grid, double wave_speed, const double *fields,
                    const std::array<bool, 6> &is_wall, const OnFaces<double> &data, double *rates);

/// Returns the matrix of add_advection_rates() without data, for an implicit scheme such as
/// TimeBlock. The @p penalties of the faces are in units of the upwind flux.
std::vector<MatrixEntry> advection_matrix(const SbpGrid &grid, const SmallVector<3> &velocity,
                                          const std::array<double, 6> &penalties = {1, 1, 1, 1, 1,
                                                                                    1});

/// Returns the matrix of add_wave_rates() without data.
std::vector<MatrixEntry> wave_matrix(const SbpGrid &grid, double wave_speed,
                                     const std::array<bool, 6> &is_wall);

/// Returns the energy (|du/dt|^2 + c^2 |D u|^2) / 2 of the fields of add_wave_rates().
double wave_energy(const SbpGrid &grid, double wave_speed, const double *fields);
} // namespace anechoic
