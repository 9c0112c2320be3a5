#include "solvers/collocation/norms.h"
#include "solvers/collocation/axis/axis_nodes.h"

namespace anechoic::collocation
{
template <int dim>
Norms<dim>::Norms(const Layout<dim> &cell_layout) : layout(cell_layout), weights(layout.n_nodes, 1)
{
  for (int node = 0; node < layout.n_nodes; ++node)
    for (int a = 0; a < dim; ++a)
      weights[node] *=
          lobatto_basis(layout.degree).weights[grid_index(node, a, layout.n_line_nodes)];

  for (const Group &group : layout.groups)
  {
    const int per_batch = is_uniform(group) ? 1 : layout.n_nodes;
    std::vector<Pack> &table =
        jacobians.emplace_back(static_cast<std::size_t>(group.n_batches) * per_batch);
    for (const int cell : group.cells)
    {
      const CellMetrics<dim> metrics = layout.metrics(cell);
      const CellAddress &address = layout.addresses[cell];
      const std::vector<double> radii =
          layout.mesh.is_axisymmetric ? radii_in(layout, cell) : std::vector<double>();
      for (int node = 0; node < per_batch; ++node)
      {
        const double volume = metrics.jacobian(node) * (radii.empty() ? 1 : 2 * M_PI * radii[node]);
        table[static_cast<std::size_t>(address.batch) * per_batch + node][address.lane] = volume;
        total_volume += volume / per_batch;
      }
    }
  }
}

template <int dim>
std::size_t Norms<dim>::bytes() const
{
  std::size_t packs = 0;
  for (const std::vector<Pack> &table : jacobians)
    packs += table.size();
  return packs * sizeof(Pack);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Norms);
} // namespace anechoic::collocation
