#include "solvers/collocation/norms.h"

#include <limits>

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
    const int per_batch = group.type.cartesian ? 1 : layout.n_nodes;
    std::vector<Pack> &table =
        jacobians.emplace_back(static_cast<std::size_t>(group.n_batches) * per_batch);
    for (const int cell : group.cells)
    {
      const CellMetrics<dim> metrics = layout.metrics(cell);
      const CellAddress &address = layout.addresses[cell];
      for (int node = 0; node < per_batch; ++node)
      {
        table[static_cast<std::size_t>(address.batch) * per_batch + node][address.lane] =
            metrics.jacobian(node);
        total_volume += metrics.jacobian(node) / per_batch;
      }
    }
  }
}

template <int dim>
typename Norms<dim>::Squares Norms<dim>::squares(const Pack *vector) const
{
  Squares result;
  const int n_nodes = layout.n_nodes;
  for (std::size_t g = 0; g < layout.groups.size(); ++g)
  {
    const Group &group = layout.groups[g];
    const int step = group.type.cartesian ? 0 : 1;
    const Pack *jacobian = jacobians[g].data();
    Pack sum{};
    for (int batch = 0; batch < group.n_batches; ++batch, jacobian += 1 - step)
    {
      const Pack *const fields = vector + layout.first_pack(group, batch);
      for (int node = 0; node < n_nodes; ++node, jacobian += step)
      {
        const AcousticState<dim, Pack> q = load<dim + 1>(fields + node, n_nodes);
        sum += weights[node] * *jacobian * dot(q, q);
      }
    }
    for (int lane = 0; lane < n_lanes; ++lane)
      (group.type.in_layer() ? result.layers : result.region) += sum[lane];
  }
  return result;
}

template <int dim>
typename Norms<dim>::Peak Norms<dim>::peak(const double *vector) const
{
  Peak result;
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      double size = norm(layout.state(vector, cell, node));
      size = std::isnan(size) ? std::numeric_limits<double>::infinity() : size;
      if (size > result.size)
        result = {size, layout.nodes(cell)[node], layout.mesh.cells[cell].in_layer()};
    }
  return result;
}

template <int dim>
std::size_t Norms<dim>::bytes() const
{
  std::size_t packs = 0;
  for (const std::vector<Pack> &table : jacobians)
    packs += table.size();
  return packs * sizeof(Pack);
}

template class Norms<1>;
template class Norms<2>;
template class Norms<3>;
} // namespace anechoic::collocation
