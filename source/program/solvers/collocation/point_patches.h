#pragma once

#include "solvers/collocation/cells/layout.h"
#include "solvers/probes.h"

namespace anechoic::collocation
{
/// The weights of a cell's nodes in the value at a point.
struct CellShares
{
  int cell;
  std::vector<double> shares;
};

/// A point near a face would put most of its weight on the nodes of that face. Those have little
/// mass, so they would excite waves that run along the lines of the mesh. Among rectangular cells,
/// the point is therefore spread over the cells on both sides, or evenly about a wall or the axis.
///
/// Returns this rank's cells of each source that can be spread so, and nothing for the others. All
/// ranks call this together.
template <int dim>
std::vector<std::optional<std::vector<CellShares>>>
spread_points(const Layout<dim> &layout, const Probes<dim> &found, const SolverInput &input);
} // namespace anechoic::collocation
