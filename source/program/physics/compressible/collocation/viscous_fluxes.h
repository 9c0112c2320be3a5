#pragma once

#include "physics/compressible/collocation/gas_kernel.h"
#include "solvers/collocation/trace_exchange.h"

namespace anechoic::compressible
{
/// Fills a kernel's stress vectors: in the cells, from other ranks, and outside the boundary.
template <int dim>
class ViscousFluxes
{
public:
  ViscousFluxes(const GasKernel<dim> &kernel, const collocation::Layout<dim> &cell_layout,
                const collocation::Connections<dim> &faces, const Case &settings,
                const Communicator &communicator);

  /// The outside states in @p vector must be in place. All ranks call this together.
  void update(const Pack *vector);

private:
  /// Which parts of the inner traction a face takes. Its other parts are zero.
  struct Passes
  {
    bool normal;
    bool shear;
  };

  /// The values of one node, by their places in a vector.
  struct Node
  {
    collocation::Trace source;
    collocation::Trace target;
    SmallVector<dim> normal;
    double fade;
    /// Empty between a layer and the region, where the neighbour's fluxes hold.
    std::optional<Passes> passes;
  };

  static Passes passes_of(const BoundarySettings &boundary);
  void set_outside(const Node &node, const double *states);

  Gas<dim> gas;
  const collocation::Layout<dim> &layout;
  const collocation::Connections<dim> &connections;
  StressVectors<dim> &stresses;
  std::vector<std::unique_ptr<StressOperator<dim>>> operators;
  std::vector<collocation::TraceExchange> exchanges;
  std::vector<Node> nodes;
};
} // namespace anechoic::compressible
