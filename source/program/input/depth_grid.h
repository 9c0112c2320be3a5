#pragma once

#include "support/errors.h"

#include <array>
#include <filesystem>
#include <vector>

namespace anechoic
{
/// Depths on a rectangular grid. A profile along x has no y.
struct DepthGrid
{
  std::array<std::vector<double>, 2> axes; ///< rising
  std::vector<double> values;              ///< x runs fastest; NaN where there are no data
  /// How far beyond its outermost points the grid still holds.
  std::array<double, 2> margins{};
};

/// From an ESRI ASCII grid, or a table of (x, depth) or (x, y, depth).
DepthGrid read_depth_grid(const std::filesystem::path &file, const Place &place);
} // namespace anechoic
