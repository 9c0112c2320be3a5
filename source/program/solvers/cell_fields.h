#pragma once

#include <anechoic/equations/small_vector.h>

#include <cstdint>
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
  /// For each face, an open boundary if the region ends there, with a layer or without.
  std::array<int, 6> exits{-1, -1, -1, -1, -1, -1};
  std::uint64_t id = 0; ///< As in LocalCell; zero on a grid.
};

/// A node of the cell that comes at this place in Solver::visit_cells().
struct CellNode
{
  int cell;
  int node;
};

/// The fields at one node, in the user's units.
struct NodeFields
{
  double scalar = 0;
  SmallVector<3> velocity;
};

/// Each node's share of the scheme's own norm.
std::vector<double> node_weights(const CellFields &cell, int dim);
} // namespace anechoic
