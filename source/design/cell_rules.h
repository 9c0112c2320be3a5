#pragma once

#include <algorithm>
#include <cmath>

/// @file
/// Rules of thumb for the cells of a layer, which bound the search for one.

namespace anechoic
{
/// How many cells of polynomial degree @p degree resolve the decay in a layer of this strength.
inline unsigned int cells_for_strength(double strength, unsigned int degree)
{
  return static_cast<unsigned int>(std::clamp(std::ceil(2 * strength / degree), 2., 1e6));
}

/// The strength beyond which a layer of so many cells reflects more than it gains.
inline double largest_resolved_strength(unsigned int cells, unsigned int degree)
{
  return degree * std::max(cells - 0.4, 0.);
}
} // namespace anechoic
