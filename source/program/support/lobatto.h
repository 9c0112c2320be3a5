#pragma once

#include <vector>

namespace anechoic
{
constexpr int highest_degree = 8;

/// The Lagrange polynomials on the Gauss-Lobatto nodes of [0, 1].
struct LobattoBasis
{
  std::vector<double> nodes;
  std::vector<double> weights;
  /// Row-major: entry (i, j) is the slope of polynomial j at node i.
  std::vector<double> derivative;

  int size() const { return static_cast<int>(nodes.size()); }

  /// The value of polynomial @p j at @p x.
  double value(int j, double x) const;
};

/// For degrees 1 to highest_degree.
const LobattoBasis &lobatto_basis(int degree);
} // namespace anechoic
