#pragma once

#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
/// A layer without a memory, as the library's simple_layer_weight() defines it.
template <typename Kernel, int dim = Kernel::dim>
class SimpleTerm final : public LayerTerm<dim>
{
public:
  /// @param index the layer's place in CellType::simple_layers
  SimpleTerm(const Kernel &equations, const TermSetup<dim> &setup, std::size_t index)
      : kernel(equations), model(setup.group.type.simple_layers[index]),
        n_nodes(setup.layout.n_nodes), coefficients(setup.group.coefficients.data()),
        table(static_cast<std::size_t>(setup.group.n_batches) * n_nodes)
  {
    for_each_lane(setup.group,
                  [&](int batch, int lane, int number)
                  {
                    const LocalCell<dim> &cell = setup.layout.mesh.cells[number];
                    std::size_t count = 0;
                    for (const int side : cell.layers)
                      if (!has_memory(setup.layer(side).kind) && count++ == index)
                        fill(setup.layer(side).damping(),
                             setup.layout.mesh.ray_points(cell, side, setup.layout.degree), batch,
                             lane);
                  });
  }

  __attribute__((flatten)) void add(const BatchWork<dim> &work) const override
  {
    const Node *const at = &table[static_cast<std::size_t>(work.batch) * n_nodes];
    for (int node = 0; node < n_nodes; ++node)
    {
      StateOf<Kernel, Pack> q = load<Kernel::n_fields>(work.fields + node, n_nodes);
      // ALHC weighs all modes alike, so it need not find them.
      if (model != LayerModel::alhc)
        q = kernel.weigh_modes(
            q, load_coefficients<Kernel>(coefficients, work.batch, node, n_nodes), at[node].normal,
            [&](const Pack &speed, const Pack &flow)
            { return simple_layer_weight(model, speed, flow); });
      add_to(work.residual + node, n_nodes, at[node].sigma * q);
    }
  }

  std::size_t bytes() const override { return table.size() * sizeof(table[0]); }

private:
  struct Node
  {
    Pack sigma{};
    SmallVector<dim, Pack> normal;
  };

  void fill(const Damping &damping, const std::vector<RayPoint<dim>> &rays, int batch, int lane)
  {
    for (int i = 0; i < n_nodes; ++i)
    {
      Node &node = table[static_cast<std::size_t>(batch) * n_nodes + i];
      node.sigma[lane] = damping.rate(rays[i].depth);
      if (node.sigma[lane] > 0)
        set_lane(node.normal, lane, normalized(rays[i].direction));
    }
  }

  Kernel kernel;
  LayerModel model;
  int n_nodes;
  const Pack *coefficients;
  std::vector<Node> table;
};
} // namespace anechoic::collocation
