#pragma once

#include <vector>

namespace anechoic
{
/// Returns the smoothest weights at some @p nodes whose sum with any polynomial of this @p degree
/// is its value at @p x. Divided by the entries of an SBP norm, they are a point source.
///
/// With one node more than the degree, they are the weights of interpolation. With more nodes, they
/// excite fewer of the waves that the grid cannot carry, as Petersson et al. (2016) show.
/// @param masses the weights are the least in the norm of sum weight^2 / mass; a node without mass
///        gets none. Throws std::invalid_argument unless more nodes than the degree have mass.
std::vector<double> discrete_delta(const std::vector<double> &nodes,
                                   const std::vector<double> &masses, double x, int degree);
} // namespace anechoic
