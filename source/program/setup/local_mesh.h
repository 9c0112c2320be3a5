#pragma once

#include "setup/domain.h"

#include <cstdint>
#include <vector>

namespace anechoic
{
/// What lies behind a face: a cell of the same LocalMesh, or a boundary of the case. In a mesh of
/// layers alone it may be neither, but the region.
struct Neighbour
{
  int cell = -1;
  int face = -1;
  int boundary = no_boundary;
};

template <int dim>
struct LocalCell
{
  CellMap<dim> map;
  /// A box whose axes are the coordinate axes, in their order and direction.
  bool cartesian = false;
  int rank = 0;
  /// The same on any number of ranks.
  std::uint64_t id = 0;
  /// The sides whose layers reach this cell.
  std::vector<int> layers;
  /// The boundary whose incoming wave this layer cell leaves out: it holds only what returns.
  int entry = no_boundary;
  /// Sources act in the region, and in the undamped cells by which a reference widens it.
  bool takes_sources = true;
  /// Set if a flow carries vortices past an unsplit PML: see mark_upstream_cells().
  bool is_upstream = false;
  /// Set for owned cells only.
  std::array<Neighbour, 2 * dim> neighbours;

  bool in_layer() const { return !layers.empty(); }
};

/// One rank's part of the refined mesh.
template <int dim>
struct LocalMesh
{
  Geometry<dim> geometry;
  LayerPlan<dim> plan;
  std::shared_ptr<const MediumField<dim>> medium; ///< As in Domain.
  /// The owned cells, then the neighbours that other ranks own.
  std::vector<LocalCell<dim>> cells;
  int n_owned = 0;
  std::set<int> open_boundaries; ///< Those of the case that stand for open space.
  bool is_axisymmetric = false;

  /// The steady profile of an owned @p cell's layers or, failing that, of the boundary at a @p
  /// face.
  const SteadyProfile<dim> *profile_at(const LocalCell<dim> &cell, int face) const
  {
    const SteadyProfile<dim> *const profile = plan.profile_in(cell.layers);
    return profile != nullptr || plan.profiles.empty() ||
                   cell.neighbours[face].boundary == no_boundary
               ? profile
               : plan.profile_on(cell.neighbours[face].boundary,
                                 geometry.point(cell.map, face_centre<dim>(face)));
  }

  /// Where to evaluate the data for these @p nodes of a cell. If the medium jumps on a face, so may
  /// they, and the points then lie just inside.
  Points<dim> data_points(const LocalCell<dim> &cell, Points<dim> nodes) const
  {
    if (!medium)
      return nodes;
    const SmallVector<dim> centre = geometry.centre(cell.map);
    for (SmallVector<dim> &x : nodes)
      x += 1e-9 * (centre - x);
    return nodes;
  }

  /// Of the layer of @p side, at the nodes of one of its cells.
  std::vector<RayPoint<dim>> ray_points(const LocalCell<dim> &cell, int side, int degree) const
  {
    return plan.layers[side].ray_points(geometry, cell.map, side, degree);
  }

  std::vector<std::uint64_t> owned_ids() const
  {
    std::vector<std::uint64_t> ids(n_owned);
    for (int cell = 0; cell < n_owned; ++cell)
      ids[cell] = cells[cell].id;
    return ids;
  }
};

/// Refines and partitions the domain as a deal.II distributed triangulation, in which layer cells
/// weigh more.
template <int dim>
LocalMesh<dim> distribute(Domain<dim> domain, const Case &settings,
                          const Communicator &communicator);
} // namespace anechoic
