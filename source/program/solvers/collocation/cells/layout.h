#pragma once

#include "setup/local_mesh.h"
#include "solvers/collocation/cells/batches.h"
#include "solvers/collocation/cells/cell_metrics.h"
#include "solvers/collocation/cells/kernel.h"
#include "support/tensor_grid.h"

#include <tuple>
#include <vector>

namespace anechoic::collocation
{
/// Cells of one type do the same arithmetic, so they can share a batch.
struct CellType
{
  bool cartesian = false;
  /// The layers that reach the cell and have no memory, in the order of LocalCell::layers.
  std::vector<LayerModel> simple_layers;
  /// Bit a is set if a PML damps along axis a of the cell. The unsplit form sets them all.
  unsigned int pml_axes = 0;
  /// The sides whose perturbative or Pade layers reach the cell.
  std::vector<int> higher_order_sides;
  /// Bit a is set if the cell has an auxiliary state for axis a that its neighbours read.
  unsigned int linked_axes = 0;
  /// As in Layer: the layers of one group share their time shift.
  int first_connected_side = 0;
  bool is_upstream = false; ///< As in LocalCell.
  /// Whether it lies in the margin of an unsplit PML, which then adds nothing to it.
  bool is_margin = false;

  bool in_layer() const
  {
    return is_margin || pml_axes != 0 || !simple_layers.empty() || !higher_order_sides.empty();
  }
  bool links(int axis) const { return (linked_axes >> axis & 1U) != 0; }
  bool damps(int axis) const { return (pml_axes >> axis & 1U) != 0; }

  bool operator<(const CellType &other) const
  {
    return std::tie(cartesian, simple_layers, pml_axes, higher_order_sides, first_connected_side,
                    is_upstream, is_margin) <
           std::tie(other.cartesian, other.simple_layers, other.pml_axes, other.higher_order_sides,
                    other.first_connected_side, other.is_upstream, other.is_margin);
  }
};

/// The cells of one type, in batches of n_lanes. A batch is stored field by field and node by
/// node, as Packs: the kernel's fields, and then the auxiliary fields of its layers.
struct Group : Batches
{
  CellType type;
  int n_fields = 0;
  std::size_t first_pack = 0;
  /// The kernel's coefficients, stored as the fields are. In padding they are 1, so that its fields
  /// stay zero.
  std::vector<Pack> coefficients;
};

struct CellAddress
{
  int group;
  int batch;
  int lane;
};

/// Where each unknown of this rank is stored.
template <int dim>
class Layout
{
public:
  Layout(LocalMesh<dim> local_mesh, int polynomial_degree, int n_kernel_fields);

  template <typename Kernel>
  void set_coefficients(const Kernel &kernel)
  {
    for (Group &group : groups)
    {
      group.coefficients.assign(std::size_t{Kernel::n_coefficients} * group.n_batches * n_nodes,
                                Pack{} + 1);
      for_each_lane(
          group,
          [&](int batch, int lane, int cell)
          {
            // Ones would give those kernels a sonic flow.
            if (group.is_padding(batch, lane) && !Kernel::stores_fluxes)
              return;
            Pack *const first =
                &group.coefficients[std::size_t{Kernel::n_coefficients} * batch * n_nodes];
            const auto values = coefficients_in(kernel, cell);
            for (int node = 0; node < n_nodes; ++node)
              for (int i = 0; i < Kernel::n_coefficients; ++i)
                first[i * n_nodes + node][lane] = values[node][i];
          });
    }
  }

  /// Computes those of any cell, owned or not.
  template <typename Kernel>
  std::vector<CoefficientsOf<Kernel>> coefficients_in(const Kernel &kernel, int cell) const
  {
    if constexpr (Kernel::has_cellwise_coefficients)
      return kernel.coefficients_in(mesh, mesh.cells[cell], degree);
    else
    {
      std::vector<CoefficientsOf<Kernel>> values;
      values.reserve(n_nodes);
      for (const SmallVector<dim> &x : nodes(cell))
        values.push_back(kernel.coefficients_at(mesh, mesh.cells[cell], x));
      return values;
    }
  }

  /// Gives each group storage for so many fields.
  void assign_storage(const std::vector<int> &fields_per_group);

  CellType type_of(const LocalCell<dim> &cell) const;

  /// The axis of @p cell that runs along the normal of the flat @p layer.
  int axis_along(const LocalCell<dim> &cell, const Layer<dim> &layer) const;

  std::size_t first_pack(const Group &group, int batch) const
  {
    return group.first_pack + static_cast<std::size_t>(batch) * group.n_fields * n_nodes;
  }

  /// The position of one value, counted in doubles.
  std::size_t index(int cell, int field, int node) const
  {
    const auto [group, batch, lane] = addresses[cell];
    return (first_pack(groups[group], batch) + field * n_nodes + node) * n_lanes + lane;
  }

  template <typename Kernel>
  StateOf<Kernel> state(const double *vector, int cell, int node) const
  {
    StateOf<Kernel> q;
    for (int field = 0; field < Kernel::n_fields; ++field)
      q[field] = vector[index(cell, field, node)];
    return q;
  }

  template <typename Kernel>
  CoefficientsOf<Kernel> coefficients(int cell, int node) const
  {
    const auto [group, batch, lane] = addresses[cell];
    const auto packs =
        load_coefficients<Kernel>(groups[group].coefficients.data(), batch, node, n_nodes);
    CoefficientsOf<Kernel> values;
    for (int i = 0; i < Kernel::n_coefficients; ++i)
      values[i] = packs[i][lane];
    return values;
  }

  /// Those of the nodes whose first field is the Pack with this index.
  template <typename Kernel>
  CoefficientsOf<Kernel, Pack> coefficients_of_pack(std::size_t pack) const
  {
    const Group &group = *std::find_if(groups.rbegin(), groups.rend(),
                                       [&](const Group &own) { return own.first_pack <= pack; });
    const std::size_t size = static_cast<std::size_t>(group.n_fields) * n_nodes;
    return load_coefficients<Kernel>(group.coefficients.data(),
                                     static_cast<int>((pack - group.first_pack) / size),
                                     static_cast<int>((pack - group.first_pack) % size), n_nodes);
  }

  Points<dim> nodes(int cell) const { return mesh.geometry.nodes(mesh.cells[cell].map, degree); }
  CellMetrics<dim> metrics(int cell) const { return {mesh.geometry, mesh.cells[cell], degree}; }

  LocalMesh<dim> mesh;
  int degree;
  int n_flow_fields; ///< The kernel's fields, without the auxiliary ones of layers.
  int n_line_nodes;
  int n_face_nodes;
  int n_nodes;
  std::vector<Group> groups;
  std::vector<CellAddress> addresses; ///< of the owned cells
  std::size_t n_packs = 0;
};

} // namespace anechoic::collocation
