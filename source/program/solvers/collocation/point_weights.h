#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/solver.h"

namespace anechoic::collocation
{
/// The value of a delta function at one node.
struct PointWeight
{
  int cell;
  int node;
  double value;
};

/// For each point source, the delta function on this rank's nodes. Its product with any smooth
/// field, in the scheme's own norm, is that field's value at the point. So a source is as accurate
/// as a probe, wherever it lies in its cell. All ranks call this together.
template <int dim>
std::vector<std::vector<PointWeight>> point_weights(const Layout<dim> &layout,
                                                    const SolverInput &input);
} // namespace anechoic::collocation
