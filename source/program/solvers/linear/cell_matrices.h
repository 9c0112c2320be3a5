#pragma once

#include "solvers/linear/preconditioners.h"

namespace anechoic
{
/// A scalar, symmetric and positive matrix that is the sum of those of its cells, with an
/// approximate inverse. It is made for coefficients that change often, on one pattern. All ranks
/// call each function together.
class CellMatrices
{
public:
  /// @param nodes The local indices in @p layout of each cell's nodes, cell after cell.
  /// @param fixed The nodes whose rows and columns are those of the identity, ghosts included.
  CellMatrices(const Vector &layout, const std::vector<unsigned int> &nodes, int nodes_in_cell,
               const std::vector<unsigned int> &fixed, bool is_direct);
  ~CellMatrices();

  /// Asks fill(cell, entries) for each cell's matrix, and makes a new inverse. Returns false if the
  /// matrix is singular.
  bool rebuild(const std::function<void(std::size_t, double *)> &fill);

  const Preconditioner &inverse() const;

  /// The cost of rebuild(), roughly, in applications of the matrix and its inverse.
  double cost_of_rebuild() const;
  double bytes() const;

  class Storage;

private:
  std::unique_ptr<Storage> storage;
};
} // namespace anechoic
