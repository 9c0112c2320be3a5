#pragma once

#include "setup/local_mesh.h"
#include "solvers/collocation/cells/pack.h"

namespace anechoic::collocation
{
/// In a large mesh, most neighbours of a batch lie within so many batches of it.
constexpr int reach_in_batches = 16;

/// Cells, one in each lane of a batch.
struct Batches
{
  bool is_padding(int batch, int lane) const { return position(batch, lane) >= n_cells; }

  /// Padding borrows the geometry of a real cell, and its fields stay zero.
  int cell(int batch, int lane) const
  {
    return cells[is_padding(batch, lane) ? 0 : position(batch, lane)];
  }

  int position(int batch, int lane) const
  {
    return has_runs_in_lanes ? lane * n_batches + batch : batch * n_lanes + lane;
  }

  int n_cells = 0;
  int n_batches = 0;
  std::vector<int> cells;
  /// Whether each lane takes a consecutive run of those, or each batch does.
  bool has_runs_in_lanes = true;
};

/// The kernels are fastest where the neighbours of a batch form a batch too, and so this arranges
/// the @p cells, which are all Cartesian or all not.
template <int dim>
Batches make_batches(std::vector<int> cells, const LocalMesh<dim> &mesh);

/// Calls visit(batch, lane, cell) for all lanes of a group, padding included.
template <typename Visit>
void for_each_lane(const Batches &group, const Visit &visit)
{
  for (int batch = 0; batch < group.n_batches; ++batch)
    for (int lane = 0; lane < n_lanes; ++lane)
      visit(batch, lane, group.cell(batch, lane));
}
} // namespace anechoic::collocation
