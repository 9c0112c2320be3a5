#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

namespace anechoic
{
/// A size for each component of a state. One that nearly vanishes gets the geometric mean of the
/// largest and the smallest of the others, which for a gas at rest is about rho c.
inline std::vector<double> typical_sizes(std::vector<double> state)
{
  double largest = 0;
  for (double &entry : state)
    largest = std::max(largest, entry = std::abs(entry));
  double smallest = largest;
  for (const double entry : state)
    smallest = entry > 1e-9 * largest ? std::min(smallest, entry) : smallest;
  for (double &entry : state)
    entry = largest == 0 ? 1 : entry > 1e-9 * largest ? entry : std::sqrt(largest * smallest);
  return state;
}
} // namespace anechoic
