#pragma once

#include "solvers/collocation/cells/face_table.h"
#include "solvers/collocation/layers/layer_term.h"

#include <anechoic/absorbers/convex_pml.h>

/// @file
/// The unsplit PML, which is the library's ConvexPml. Each of its filters is stored like the
/// kernel's fields, and the remainder follows them. Velocities are in units of the wave speed far
/// away, and densities in units of the density there.

namespace anechoic::collocation
{
/// One value for a whole group, or one for each batch and node.
template <typename Value>
class NodeTable
{
public:
  NodeTable() = default;
  explicit NodeTable(const Value &uniform) : values{uniform} {}
  NodeTable(std::vector<Value> all, int n_nodes) : values(std::move(all)), per_batch(n_nodes) {}

  const Value &at(int batch, int node) const
  {
    return values[per_batch == 0 ? 0 : static_cast<std::size_t>(batch) * per_batch + node];
  }

  bool empty() const { return values.empty(); }
  std::size_t bytes() const { return values.size() * sizeof(Value); }

private:
  std::vector<Value> values;
  int per_batch = 0;
};

template <int dim>
using MediumTable = NodeTable<MovingMedium<dim, Pack>>;

template <int dim>
std::vector<StretchGradient<dim, Pack>> stretch_table(const TermSetup<dim> &setup);

/// The fields and the memory of one system of dim + 1 fields, at one node of a batch.
template <int dim>
struct UnsplitStorage
{
  using Memory = typename ConvexPml<dim>::template Auxiliaries<Pack>;
  static constexpr int n_filters = ConvexPml<dim>::n_filters;

  UnsplitStorage(const Layout<dim> &layout, int system)
      : n_nodes(layout.n_nodes), fields(system * (dim + 1) * n_nodes),
        filter_stride(layout.n_flow_fields * n_nodes),
        remainder((1 + n_filters) * filter_stride + system * n_nodes)
  {
  }

  Memory load_memory(const Pack *node) const
  {
    Memory memory;
    for (int k = 0; k < n_filters; ++k)
      memory.filters[k] = load<dim + 1>(node + fields + (1 + k) * filter_stride, n_nodes);
    if constexpr (dim > 1)
      memory.remainder = node[remainder];
    return memory;
  }

  void store_memory(double factor, const Memory &memory, Pack *node) const
  {
    for (int k = 0; k < n_filters; ++k)
      for (int i = 0; i <= dim; ++i)
        node[fields + (1 + k) * filter_stride + i * n_nodes] = factor * memory.filters[k][i];
    if constexpr (dim > 1)
      node[remainder] = factor * memory.remainder;
  }

  int n_nodes;
  int fields;
  int filter_stride;
  int remainder;
};

/// The pointwise terms.
/// @param media empty at rest
/// @param n_systems how many systems of dim + 1 fields the kernel's fields begin with
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_unsplit_term(const TermSetup<dim> &setup,
                                                  MediumTable<dim> media = {}, int n_systems = 1);

/// What the upwind flux needs beside them in 3D. It adds to the divergence of the fluxes.
std::unique_ptr<LayerTerm<3>>
make_stretched_faces(const TermSetup<3> &setup, AdmittanceTable admittances = {}, int system = 0);
} // namespace anechoic::collocation
