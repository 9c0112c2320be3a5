#pragma once

#include "input/formats.h"

/// @file
/// Lists in which `line(A; B; N)` and `arc(CENTRE; RADIUS; FROM, TO; N)` stand for N points.

namespace anechoic::formats
{
Format<std::vector<double>> coordinates();
Format<std::vector<std::vector<double>>> points();

/// Positive numbers, among which `line(A; B; N)` stands for N.
Format<std::vector<double>> frequencies();
} // namespace anechoic::formats
