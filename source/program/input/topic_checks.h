#pragma once

#include "input/case.h"

/// @file
/// The checks of some groups of keys, which are declared beside them. They need the method.

namespace anechoic
{
/// Adds the axis of an axisymmetric case as its last boundary.
void complete_axisymmetry(Case &settings);

void complete_point_sources(Case &settings);

/// For the keys of a wall that absorbs.
void check_wall(const Case &settings, const BoundarySettings &boundary);

/// For the keys of a spectrum and of a direction.
void complete_sea(const Case &settings, BoundarySettings &boundary);

/// For the keys of the spectra, the maps and the far field.
void complete_analysis(Case &settings, Warnings &warnings);

/// These declare the keys. A library drops a file that nothing calls, so they cannot do so
/// themselves.
bool register_wall_keys();
bool register_sea_keys();
bool register_analysis_keys();
} // namespace anechoic
