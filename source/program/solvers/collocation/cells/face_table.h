#pragma once

#include "solvers/collocation/cells/layout.h"

#include <anechoic/equations/moving_medium.h>

namespace anechoic::collocation
{
/// A node of a face, for terms that change the flux there.
template <int dim>
struct FaceNode
{
  SmallVector<dim, Pack> normal; ///< outward
  Pack lift{};                   ///< It turns a flux into a rate at the node.
};

/// Adds a @p change of the flux, times @p lift, to the residual of the fields at a node.
template <int dim>
void add_flux_change(const FluxChange<Pack> &change, const SmallVector<dim, Pack> &normal,
                     const Pack &lift, Pack *residual, int n_nodes)
{
  add_to(residual, n_nodes, (lift * change.of_pressure) * normal);
  residual[dim * n_nodes] += lift * change.of_normal_velocity;
}

/// For each batch, face and node of that face. It is empty if all are 1.
using AdmittanceTable = std::vector<Admittances<Pack>>;

/// For each batch, face and node of that face.
template <int dim>
std::vector<FaceNode<dim>> face_table(const Layout<dim> &layout, const Group &group)
{
  std::vector<FaceNode<dim>> table(std::size_t{2} * dim * group.n_batches * layout.n_face_nodes);
  for_each_lane(group,
                [&](int batch, int lane, int cell)
                {
                  const CellMetrics<dim> metrics = layout.metrics(cell);
                  FaceNode<dim> *at = &table[std::size_t{2} * dim * batch * layout.n_face_nodes];
                  for (int face = 0; face < 2 * dim; ++face)
                    for (int i = 0; i < layout.n_face_nodes; ++i, ++at)
                    {
                      const int node = face_node(face, i, layout.n_line_nodes);
                      set_lane(at->normal, lane, metrics.outward_normal(face, node));
                      at->lift[lane] =
                          norm(metrics.area_normals(node)[face / 2]) /
                          (metrics.jacobian(node) * lobatto_basis(layout.degree).weights[0]);
                    }
                });
  return table;
}
} // namespace anechoic::collocation
