#pragma once

#include "input/case.h"

#include <array>

namespace anechoic
{
/// Depths on a rectangular grid. A profile along x has no y.
struct DepthGrid
{
  std::array<std::vector<double>, 2> axes; ///< rising
  std::vector<double> values;              ///< x runs fastest; NaN where there are no data
  /// How far beyond its outermost points the grid still holds.
  std::array<double, 2> margins{};
  std::string gap_mark;         ///< How the file says that it has no data.
  bool is_mark_guessed = false; ///< Whether neither the file nor the case declares that.
  bool is_in_degrees = false;   ///< Whether the file says so.
};
} // namespace anechoic
