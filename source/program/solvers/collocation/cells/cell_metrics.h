#pragma once

#include "setup/local_mesh.h"

#include <vector>

namespace anechoic::collocation
{
/// The geometry of one cell at its nodes.
template <int dim>
class CellMetrics
{
public:
  /// Throws BadValue if the cell is inverted.
  CellMetrics(const Geometry<dim> &geometry, const LocalCell<dim> &cell, int degree);

  double jacobian(int node) const { return jacobians[is_uniform() ? 0 : node]; }

  /// The Jacobian times the gradient of each reference coordinate. Their discrete divergence
  /// vanishes, so a uniform state stays uniform.
  const SmallMatrix<dim> &area_normals(int node) const { return normals[is_uniform() ? 0 : node]; }

  SmallVector<dim> outward_normal(int face, int node) const
  {
    return (face % 2 == 0 ? -1. : 1.) * normalized(area_normals(node)[face / 2]);
  }

  /// Whether all nodes have the same metrics.
  bool is_uniform() const { return jacobians.size() == 1; }

private:
  std::vector<double> jacobians;
  std::vector<SmallMatrix<dim>> normals;
};
} // namespace anechoic::collocation
