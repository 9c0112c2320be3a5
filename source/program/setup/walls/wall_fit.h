#pragma once

#include "input/case.h"

#include <anechoic/absorbers/wall_impedance.h>

namespace anechoic
{
/// The impedance of a boundary, as the solver uses it.
struct FittedWall
{
  ImpedanceFit fit;
  std::array<double, 2> band{}; ///< The frequencies of the fit; zero if the impedance is real.
};

/// Fits the wall of a @p boundary whose condition is impedance.
/// @param band the frequencies that the case can have
FittedWall fit_wall(const BoundarySettings &boundary, std::array<double, 2> band, double wave_speed,
                    const Case &settings, Warnings &warnings);

/// A line for the user on each wall that absorbs.
std::vector<std::string> describe_walls(const Case &settings);
} // namespace anechoic
