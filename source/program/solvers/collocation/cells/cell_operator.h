#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/collocation/cells/trace.h"

namespace anechoic::collocation
{
/// The flux divergence in the cells of one group, one axis at a time. The share of an axis is
/// complete: the volume term, and the upwind terms of the two faces across it.
class CellOperator
{
public:
  virtual ~CellOperator() = default;

  /// Adds the share of @p axis to @p result.
  /// @param q the batch's fields in @p vector
  /// @param links the batch's faces
  virtual void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
                   Pack *result) const = 0;

  virtual std::size_t bytes() const = 0;
};

/// For each batch, as fields: the inverse Jacobian, then the area normal of each axis.
template <int dim>
std::vector<Pack> packed_metrics(const Layout<dim> &layout, const Group &group)
{
  const std::size_t n_nodes = layout.n_nodes;
  std::vector<Pack> packed(group.n_batches * (1 + dim * dim) * n_nodes);
  for_each_lane(group,
                [&](int batch, int lane, int cell)
                {
                  const CellMetrics<dim> metrics = layout.metrics(cell);
                  Pack *const fields = &packed[batch * n_nodes * (1 + dim * dim)];
                  for (int node = 0; node < layout.n_nodes; ++node)
                  {
                    fields[node][lane] = 1 / metrics.jacobian(node);
                    for (int entry = 0; entry < dim * dim; ++entry)
                      fields[(1 + entry) * n_nodes + node][lane] =
                          metrics.area_normals(node)[entry / dim][entry % dim];
                  }
                });
  return packed;
}

/// For each batch of a Cartesian group, one over the cells' edge lengths.
template <int dim>
std::vector<SmallVector<dim, Pack>> inverse_cell_sizes(const Layout<dim> &layout,
                                                       const Group &group)
{
  std::vector<SmallVector<dim, Pack>> inverse_sizes(group.n_batches);
  for_each_lane(group,
                [&](int batch, int lane, int cell)
                {
                  const CellMetrics<dim> metrics = layout.metrics(cell);
                  for (int d = 0; d < dim; ++d)
                    inverse_sizes[batch][d][lane] =
                        metrics.area_normals(0)[d][d] / metrics.jacobian(0);
                });
  return inverse_sizes;
}
} // namespace anechoic::collocation
