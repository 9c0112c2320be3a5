#pragma once

#include <anechoic/equations/hyperbolic_system.h>

#include <cmath>
#include <optional>

namespace anechoic
{
/// The last unknown that the fastest wave carries whichever way it runs, as it does a pressure or a
/// depth. A component of a vector is none, and an elastic solid has none at all.
template <int dim>
std::optional<unsigned int> scalar_unknown(const HyperbolicSystem<dim> &system)
{
  std::vector<bool> is_carried(system.n_components(), true);
  for (int d = 0; d < dim; ++d)
  {
    dealii::Tensor<1, dim> axis;
    axis[d] = 1;
    const dealii::FullMatrix<double> projector = system.modes(axis).back().projector;
    for (unsigned int c = 0; c < is_carried.size(); ++c)
      is_carried[c] = is_carried[c] && std::abs(projector(c, c)) > 1e-6;
  }
  for (unsigned int c = is_carried.size(); c-- > 0;)
    if (is_carried[c])
      return c;
  return std::nullopt;
}
} // namespace anechoic
