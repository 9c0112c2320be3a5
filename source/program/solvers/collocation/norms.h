#pragma once

#include "solvers/collocation/cells/layout.h"

#include <vector>

namespace anechoic::collocation
{
/// Integrals over this rank's cells, in the quadrature that the scheme is stable in.
template <int dim>
class Norms
{
public:
  explicit Norms(const Layout<dim> &cell_layout);

  /// The integrals of the entries of integrand(fields, coefficients) over the layers, or the
  /// region.
  template <typename Kernel, int size, typename Integrand>
  std::vector<double> integrals(const Pack *vector, bool over_layers,
                                const Integrand &integrand) const
  {
    const int n_nodes = layout.n_nodes;
    std::vector<double> totals(size);
    for (std::size_t g = 0; g < layout.groups.size(); ++g)
    {
      const Group &group = layout.groups[g];
      const int step = is_uniform(group) ? 0 : 1;
      const Pack *jacobian = jacobians[g].data();
      SmallVector<size, Pack> sum;
      for (int batch = 0; batch < group.n_batches && group.type.in_layer() == over_layers;
           ++batch, jacobian += 1 - step)
      {
        const Pack *const fields = vector + layout.first_pack(group, batch);
        for (int node = 0; node < n_nodes; ++node, jacobian += step)
          sum +=
              (weights[node] * *jacobian) *
              integrand(load<Kernel::n_fields>(fields + node, n_nodes),
                        load_coefficients<Kernel>(group.coefficients.data(), batch, node, n_nodes));
      }
      for (int i = 0; i < size; ++i)
        for (int lane = 0; lane < n_lanes; ++lane)
          totals[i] += sum[i][lane];
    }
    return totals;
  }

  double volume() const { return total_volume; }
  std::size_t bytes() const;

private:
  bool is_uniform(const Group &group) const
  {
    return group.type.cartesian && !layout.mesh.is_axisymmetric;
  }

  const Layout<dim> &layout;
  std::vector<double> weights;
  /// For each group: one entry for each batch that is uniform, and one for each node of the others.
  std::vector<std::vector<Pack>> jacobians;
  double total_volume = 0;
};
} // namespace anechoic::collocation
