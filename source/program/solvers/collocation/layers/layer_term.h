#pragma once

#include "solvers/collocation/cells/cell_operator.h"

#include <memory>
#include <vector>

namespace anechoic::collocation
{
/// The links of a group's faces, batch by batch: first for the flow, then for the auxiliary state
/// of each axis that CellType::linked_axes names.
template <int dim>
using GroupLinks = std::array<std::vector<FaceLink>, dim + 1>;

/// One batch in the middle of a stage. Arrays hold fields one after the other.
template <int dim>
struct BatchWork
{
  int batch;
  const Pack *vector;
  const GroupLinks<dim> *links;
  const Pack *fields;
  /// The flux divergence of each axis that a term takes. The term must leave these zero.
  std::array<Pack *, dim> axis_shares;
  /// Minus the time derivative of all fields.
  Pack *residual;
};

/// What a layer adds to the equations in the cells of one group.
template <int dim>
class LayerTerm
{
public:
  virtual ~LayerTerm() = default;

  /// They follow the flow's fields. If two terms of a group have any, they must agree on the order.
  virtual int n_auxiliary_fields() const { return 0; }

  /// Whether this term adds the flux divergence of @p axis itself, from axis_shares.
  virtual bool takes_axis(int /*axis*/) const { return false; }

  /// Sets the auxiliary fields of a batch, which are zero, from its initial flow.
  virtual void initialize(int /*batch*/, Pack * /*fields*/) const {}

  virtual void add(const BatchWork<dim> &work) const = 0;
  virtual std::size_t bytes() const = 0;
};

/// All that a sweep computes in the cells of one group.
template <int dim>
struct GroupWork
{
  std::unique_ptr<CellOperator> divergence;
  std::vector<std::unique_ptr<LayerTerm<dim>>> terms;
};

/// What that work is built from.
template <int dim>
struct TermSetup
{
  const Layout<dim> &layout;
  const Group &group;
  const LinearAcoustics<dim> &equations; ///< The small waves far away.
  const Case &settings;

  /// For each batch and node: calls fill(value, lane, cell, position) for each lane.
  template <typename Value, typename Fill>
  std::vector<Value> tabulate(const Fill &fill) const
  {
    const std::size_t n_nodes = layout.n_nodes;
    std::vector<Value> table(group.n_batches * n_nodes);
    for_each_lane(group,
                  [&](int batch, int lane, int cell)
                  {
                    const Points<dim> nodes = layout.nodes(cell);
                    for (std::size_t node = 0; node < n_nodes; ++node)
                      fill(table[batch * n_nodes + node], lane, layout.mesh.cells[cell],
                           nodes[node]);
                  });
    return table;
  }

  const Layer<dim> &layer(int side) const { return layout.mesh.plan.layers[side]; }

  double rate(int side, const SmallVector<dim> &x) const
  {
    return layer(side).damping().rate(layer(side).depth(x));
  }

  /// The PML's damping rate along each axis of the cells, for each batch and node.
  std::vector<SmallVector<dim, Pack>> rates_along_axes() const;
};

/// These terms act on the velocity and P alone, and so need no kernel.
std::unique_ptr<LayerTerm<2>> make_lorentz_term(const TermSetup<2> &setup);

/// The perturbative and Pade layers.
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_higher_order_term(const TermSetup<dim> &setup);

/// Where the auxiliary state of @p axis begins, if each of the @p axes, as bits, has one of @p size
/// fields.
inline int first_auxiliary_field(int n_flow_fields, unsigned int axes, int axis, int size)
{
  int field = n_flow_fields;
  for (int earlier = 0; earlier < axis; ++earlier)
    field += (axes >> earlier & 1U) != 0 ? size : 0;
  return field;
}

/// Returns the share of one node, and clears it.
template <int size>
SmallVector<size, Pack> take(Pack *first, int stride)
{
  const SmallVector<size, Pack> values = load<size>(first, stride);
  for (int i = 0; i < size; ++i)
    first[i * stride] = Pack{};
  return values;
}

/// Carries a PML's auxiliary states along the layer, upwind, in Cartesian cells.
template <int dim>
class Transport
{
public:
  virtual ~Transport() = default;

  /// Adds V.grad(psi) for the state of @p damped_axis, which begins at @p first_field.
  virtual void add(const BatchWork<dim> &work, int damped_axis, int first_field) const = 0;
};

template <int dim>
std::unique_ptr<Transport<dim>> make_transport(const TermSetup<dim> &setup);
} // namespace anechoic::collocation
