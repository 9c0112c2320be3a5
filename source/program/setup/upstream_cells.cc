#include "setup/upstream_cells.h"

#include <deal.II/base/mpi.h>

#include <set>

namespace anechoic
{
namespace
{
template <int dim>
SmallVector<dim> corner_of_cell(int corner)
{
  SmallVector<dim> reference;
  for (int a = 0; a < dim; ++a)
    reference[a] = corner >> a & 1;
  return reference;
}

/// A whole stack of cells gets the same answer. In a corner, the flow must enter through the side
/// itself too.
template <int dim>
bool flow_enters_at_foot(const Geometry<dim> &geometry, CellMap<dim> cell, int side,
                         const SmallVector<dim> &flow)
{
  int normal_axis = 0;
  int n_sides = 0;
  for (int a = 0; a < dim; ++a)
    if (CellAxis &axis = cell.axes[a]; axis.side != no_side)
    {
      normal_axis = axis.side == side ? a : normal_axis;
      ++n_sides;
      const bool runs_outwards = axis.from < axis.to;
      axis.from = runs_outwards ? 0 : 1e-3;
      axis.to = runs_outwards ? 1e-3 : 0;
    }
  const int back = 2 * normal_axis + (cell.axes[normal_axis].to > 0 ? 1 : 0);
  const auto enters = [&](const SmallVector<dim> &outwards)
  { return dot(normalized(outwards), flow) < -1e-4 * norm(flow); };
  for (int corner = 0; corner < 1 << dim; ++corner)
    if (const SmallVector<dim> at = corner_of_cell<dim>(corner);
        enters(geometry.outward_normal(cell, back, at)) &&
        (n_sides == 1 || enters((back % 2 - 0.5) * geometry.tangents(cell, at)[normal_axis])))
      return true;
  return false;
}

/// Whether the layer cell behind a @p face of an upstream cell must be upstream too.
template <int dim>
bool joins(const LocalMesh<dim> &mesh, const LocalCell<dim> &cell, int face,
           const SmallVector<dim> &flow)
{
  const int next = cell.neighbours[face].cell;
  if (next < 0 || mesh.cells[next].takes_sources || mesh.cells[next].is_upstream)
    return false;
  if (cell.map.axes[face / 2].side != no_side && mesh.cells[next].layers == cell.layers)
    return true;
  // A flow that only grazes the face would take in the layers all the way downstream.
  constexpr double least_sine = 0.02;
  for (int corner = 0; corner < 1 << dim; ++corner)
    if ((corner >> face / 2 & 1) == face % 2 &&
        dot(mesh.geometry.outward_normal(cell.map, face, corner_of_cell<dim>(corner)), flow) <
            -least_sine * norm(flow))
      return true;
  return false;
}
} // namespace

template <int dim>
void mark_upstream_cells(LocalMesh<dim> &mesh, const SmallVector<dim> &flow,
                         const Communicator &communicator)
{
  for (LocalCell<dim> &cell : mesh.cells)
    cell.is_upstream =
        std::any_of(cell.layers.begin(), cell.layers.end(),
                    [&](int side)
                    {
                      return !mesh.plan.layers[side].margin_holds(cell.map, side) &&
                             flow_enters_at_foot(mesh.geometry, cell.map, side, flow);
                    });
  for (;;)
  {
    std::set<std::uint64_t> added;
    for (int index = 0; index < mesh.n_owned; ++index)
      for (int face = 0; face < 2 * dim; ++face)
        if (const LocalCell<dim> &cell = mesh.cells[index];
            cell.is_upstream && joins(mesh, cell, face, flow))
          added.insert(mesh.cells[cell.neighbours[face].cell].id);
    for (const std::vector<std::uint64_t> &ids : dealii::Utilities::MPI::all_gather(
             communicator.handle(), std::vector<std::uint64_t>(added.begin(), added.end())))
      added.insert(ids.begin(), ids.end());
    if (added.empty())
      return;
    for (LocalCell<dim> &cell : mesh.cells)
      cell.is_upstream = cell.is_upstream || added.count(cell.id) != 0;
  }
}

ANECHOIC_IN_EACH_DIMENSION(mark_upstream_cells);
} // namespace anechoic
