#pragma once

#include "solvers/collocation/layout.h"

#include <vector>

namespace anechoic::collocation
{
/// Integrals of |q|^2 over this rank's cells, in the quadrature that the scheme is stable in.
template <int dim>
class Norms
{
public:
  struct Squares
  {
    double region = 0;
    double layers = 0;
  };

  struct Peak
  {
    double size = 0; ///< infinite for NaN
    SmallVector<dim> position;
    bool in_layer = false;
  };

  explicit Norms(const Layout<dim> &cell_layout);

  Squares squares(const Pack *vector) const;

  /// The node at which |q| is largest.
  Peak peak(const double *vector) const;

  double volume() const { return total_volume; }
  std::size_t bytes() const;

private:
  const Layout<dim> &layout;
  std::vector<double> weights;
  /// For each group: one entry for each Cartesian batch, and one for each node of the others.
  std::vector<std::vector<Pack>> jacobians;
  double total_volume = 0;
};
} // namespace anechoic::collocation
