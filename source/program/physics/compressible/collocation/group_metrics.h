#pragma once

#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/cells/line_derivative.h"

namespace anechoic::compressible
{
using collocation::Pack;

/// The geometry of a group's cells, in one form for boxes and another for curved cells.
template <int dim, int n, bool is_curved>
class GroupMetrics
{
public:
  static constexpr int n_nodes = power(n, dim);
  /// So many components of a normal are not zero.
  static constexpr int n_components = 1 + static_cast<int>(is_curved) * (dim - 1);

  GroupMetrics(const collocation::Layout<dim> &layout, const collocation::Group &group)
  {
    if constexpr (is_curved)
      values = packed_metrics(layout, group);
    else
      for (const SmallVector<dim, Pack> &sizes : inverse_cell_sizes(layout, group))
        values.insert(values.end(), sizes.entries.begin(), sizes.entries.end());
  }

  /// The metrics of one batch along one axis of its cells. In a box the components of a vector are
  /// counted from that axis on, so that one compiled kernel serves all axes.
  struct Along
  {
    /// It turns a divergence along the normals into a rate.
    Pack scale(int node) const { return first[is_curved ? node : axis]; }

    /// Of the normal in a curved cell.
    Pack component(int node, int d) const { return first[(1 + axis * dim + d) * n_nodes + node]; }

    auto normal(int node) const
    {
      if constexpr (is_curved)
        return collocation::load<dim>(first + (1 + axis * dim) * n_nodes + node, n_nodes);
      else
        return unit_vector<dim>(0);
    }

    /// The field in place @p i of that order.
    int field(int i) const { return is_curved || i >= dim ? i : (i + axis) % dim; }

    const Pack *first;
    int axis;
  };

  Along along(int batch, int axis) const
  {
    return {&values[std::size_t{is_curved ? n_nodes * (1 + dim * dim) : dim} * batch], axis};
  }

  std::size_t bytes() const { return values.size() * sizeof(Pack); }

private:
  std::vector<Pack> values;
};

/// Returns make(n, is_curved), with both as compile-time constants.
template <int dim, typename Make>
auto for_cells_of(const collocation::Layout<dim> &layout, const collocation::Group &group,
                  const Make &make)
{
  return collocation::with_line_size(
      layout.n_line_nodes, [&](auto n)
      { return group.type.cartesian ? make(n, std::false_type()) : make(n, std::true_type()); });
}
} // namespace anechoic::compressible
