#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// The nodes of some of this rank's faces, as a quadrature.
struct SurfaceNodes
{
  struct Node
  {
    SmallVector<3> position;
    SmallVector<3> normal; ///< It points out of the cell.
    double area;           ///< In axisymmetry, that of the whole ring.
    int boundary;
  };

  /// Takes the faces for which boundary_of(cell, face) is not negative.
  SurfaceNodes(const Solver &solver, const Case &settings,
               const std::function<int(const CellFields &, int face)> &boundary_of);
  SurfaceNodes() = default;

  std::vector<Node> nodes;
  std::vector<CellNode> addresses; ///< For Solver::read_nodes().
  /// The cells that have any, and for each the first of its nodes. The end of the list follows.
  std::vector<std::uint64_t> cell_ids;
  std::vector<std::size_t> first_nodes;
};

/// The mean of the nodes of a face.
SmallVector<3> centre_of(const CellFields &cell, int face, int dim);
} // namespace anechoic
