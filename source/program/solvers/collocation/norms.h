#pragma once

#include "solvers/collocation/cells/layout.h"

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

  /// Of integrand(fields, still depth) over the cells of water outside the layers.
  template <int size, typename Integrand>
  std::vector<double> water_integrals(const Pack *vector, const Integrand &integrand) const
  {
    SmallVector<size, Pack> sum;
    for (std::size_t g = 0; g < layout.groups.size(); ++g)
    {
      const Group &group = layout.groups[g];
      std::size_t entry = 0;
      for (int batch = 0; batch < group.n_batches && !group.type.in_layer(); ++batch)
        for (int node = 0; node < layout.n_nodes; ++node, ++entry)
          sum += (weights[node] * jacobians[g][group.type.cartesian ? batch : entry]) *
                 integrand(
                     load<dim + 1>(vector + layout.first_pack(group, batch) + node, layout.n_nodes),
                     group.still_depths[entry]);
    }
    std::vector<double> totals(size);
    for (int i = 0; i < size; ++i)
      for (int lane = 0; lane < n_lanes; ++lane)
        totals[i] += sum[i][lane];
    return totals;
  }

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
