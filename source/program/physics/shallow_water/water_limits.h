#pragma once

#include "mesh/coarse_mesh.h"
#include "setup/waves/data_spectra.h"

/// @file
/// The cases that the shallow-water equations do not describe.

namespace anechoic::shallow_water
{
/// Warns of waves that are dispersive in real water.
void warn_of_short_waves(const Case &settings, const WavesOfData &data, Warnings &warnings);

/// Warns if the current brings in more water than it takes out, or less.
template <int dim>
void warn_of_unbalanced_current(const CoarseMesh<dim> &mesh, const Case &settings,
                                Warnings &warnings);

/// Warns if the coordinates of the @p region look like longitude and latitude.
void warn_of_degrees(const BoundingBox<2> &region, const Case &settings, Warnings &warnings);
} // namespace anechoic::shallow_water
