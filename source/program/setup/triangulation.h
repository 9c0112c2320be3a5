#pragma once

#include "mesh/coarse_mesh.h"

#include <deal.II/grid/tria.h>

#include <functional>
#include <memory>

namespace anechoic
{
/// Of the periodic faces at the lower end of @p axis; the upper ones have the next. They lie above
/// the ids that deal.II gives the ends of a 1D mesh.
constexpr dealii::types::boundary_id lower_periodic_id(int axis)
{
  return 2 + 2 * axis;
}

/// The refined, distributed triangulation of @p mesh, with its periodic faces joined. It carries
/// the connections; positions come from the mesh's Geometry. The cells of @p mesh are renumbered
/// to match the triangulation's coarse cells. Throws BadValue, on every rank.
template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_triangulation(CoarseMesh<dim> &mesh,
                                                               MPI_Comm communicator);

template <int dim>
using CellWeight =
    std::function<unsigned int(const typename dealii::Triangulation<dim>::cell_iterator &)>;

/// Gives every rank the same sum of weights. Does nothing in 1D, where p4est has no meshes.
template <int dim>
void repartition(dealii::Triangulation<dim> &triangulation, const CellWeight<dim> &weight);
} // namespace anechoic
