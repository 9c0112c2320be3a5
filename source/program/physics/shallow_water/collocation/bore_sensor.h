#pragma once

#include "solvers/collocation/cells/pack.h"
#include "support/lobatto.h"

namespace anechoic::collocation
{
/// Finds a bore by the highest Legendre modes of the elevation on one line of nodes, after Persson
/// and Peraire (2006). It is exactly zero for a wave that is resolved, or small beside the depth.
class BoreSensor
{
public:
  static constexpr double largest_share = 0.5;

  explicit BoreSensor(int degree) : gain(degree * degree / 0.025)
  {
    const LobattoBasis &basis = lobatto_basis(degree);
    // An even jump has no odd modes, so the mode below the highest counts too.
    for (int below = 0; below < (degree > 2 ? 2 : 1); ++below)
    {
      const int mode = degree - below;
      for (int k = 0; k <= degree; ++k)
        modes[below][k] = basis.weights[k] * std::legendre(mode, 2 * basis.nodes[k] - 1) *
                          (below == 0 ? mode : (2 * mode + 1) / 4.);
    }
  }

  /// From 0 to largest_share.
  template <int n>
  Pack operator()(const SmallVector<n, Pack> &elevation, const SmallVector<n, Pack> &depth) const
  {
    const Pack size =
        larger(absolute(dot(elevation, modes[0])), absolute(dot(elevation, modes[1])));
    const Pack excess = gain * size - smaller(depth[0], depth[n - 1]);
    if (!any_positive(excess))
      return Pack{};
    return smaller(larger(0.02 * excess / smaller(depth[0], depth[n - 1]), Pack{}),
                   Pack{} + largest_share);
  }

private:
  double gain;
  std::array<SmallVector<highest_degree + 1>, 2> modes;
};
} // namespace anechoic::collocation
