#pragma once

#include "solvers/collocation/layers/layer_term.h"

#include <map>
#include <vector>

namespace anechoic::collocation
{
/// A face whose outside state must be computed before each stage: one on the boundary, or one
/// between a layer and the region, where an incoming wave passes or the unknowns change.
struct ComputedFace
{
  int cell;
  int face;
  Trace source; ///< the cell's own values on a boundary, and else the neighbour's
  Trace target;
};

/// A face through which waves leave the region: one of a cell in the region or, if the mesh holds
/// layers alone, one of a layer's cell.
struct OpenFace
{
  int cell;
  int face;
  Trace own;
  Trace outside;
  Trace given; ///< In a mesh of layers: where the region's state must be put before each stage.
};

/// The traces that go to one other rank, and the block in which its traces arrive.
struct Peer
{
  std::vector<Trace> sent;
  std::int64_t first_received = 0;
  int n_received = 0;
};

/// How every face finds the state outside it. What is not a local cell's own storage lies in a
/// tail behind the cells in each vector, so the kernels see only one kind of neighbour.
template <int dim>
struct Connections
{
  std::vector<GroupLinks<dim>> links;
  std::vector<ComputedFace> computed_faces;
  std::vector<OpenFace> open_faces;
  std::map<int, Peer> peers;
  /// For each group and batch: whether it reads anything from the tail.
  std::vector<std::vector<bool>> reads_tail;
  /// The length of a vector, tail included.
  std::size_t n_packs = 0;
};

struct KernelTraits
{
  bool is_linear; ///< If so, the state outside an open face is zero, and need not be computed.
  bool converts_at_entrance;
};

template <typename Kernel>
KernelTraits traits_of(const Kernel &kernel, const LayerPlan<Kernel::dim> &plan)
{
  if constexpr (Kernel::may_convert_at_entrance)
    return {Kernel::is_linear, kernel.converts_at_entrance(plan)};
  else
    return {Kernel::is_linear, false};
}

template <int dim>
Connections<dim> connect(const Layout<dim> &layout, const Case &settings,
                         const KernelTraits &kernel);
} // namespace anechoic::collocation
