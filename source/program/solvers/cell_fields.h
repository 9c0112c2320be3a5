#pragma once

#include <anechoic/equations/small_vector.h>

#include <vector>

namespace anechoic
{
/// The fields of one cell on a tensor-product grid of nodes, in the user's units.
struct CellFields
{
  int nodes_per_direction = 0;
  bool in_layer = false;
  std::vector<SmallVector<3>> points;
  std::vector<double> scalar; ///< The pressure, or whatever Equation::Fields names in its place.
  /// The further fields that Equation::Fields lists. Under a vertical axis, the first is the
  /// fraction of water.
  std::vector<std::vector<double>> extras;
  std::vector<SmallVector<3>> velocity;
  /// Each node's share of the norm; empty if that is Gauss-Lobatto quadrature.
  std::vector<double> weights;
  /// For each face, the boundary of the case that it lies on; negative if none.
  std::array<int, 6> boundaries{-1, -1, -1, -1, -1, -1};
};

/// Each node's share of the scheme's own norm.
std::vector<double> node_weights(const CellFields &cell, int dim);
} // namespace anechoic
