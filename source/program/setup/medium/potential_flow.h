#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// Whether the uniform flow of a case runs into walls that it can pass round: none of them touches
/// an open face.
template <int dim>
bool flow_meets_obstacle(const CoarseMesh<dim> &region, const Case &settings);

/// The incompressible flow without circulation that runs along all walls of a region, and far away
/// is the case's uniform Mean flow. Every rank computes all of it, with continuous spectral
/// elements on the mesh as it was read, or on a modest refinement of that.
template <int dim>
class PotentialFlow
{
public:
  PotentialFlow(const CoarseMesh<dim> &region, const Case &settings);

  /// At the Gauss-Lobatto nodes of a cell of the region, or of a layer.
  Points<dim> at_nodes(const Geometry<dim> &geometry, const CellMap<dim> &cell, int degree) const;

private:
  /// A shape, and the place of a part of it along each of its axes.
  using Part = std::pair<int, std::array<int, dim>>;
  Part part_of(const CellMap<dim> &cell) const;

  SmallVector<dim> far_flow;
  /// In open space the disturbance is a dipole at this point. It is empty in a duct.
  std::optional<SmallVector<dim>> centre;
  int n_parts = 1; ///< along each axis of a shape
  std::map<Part, Shape<dim>> velocities;
};
} // namespace anechoic
