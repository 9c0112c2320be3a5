#pragma once

#include "input/case.h"
#include "solvers/cell_fields.h"

/// @file
/// What follows from the derivatives of the velocity in a cell with Gauss-Lobatto nodes.

namespace anechoic
{
/// Whether the output of a case has the vorticity.
inline bool has_vorticity(const Case &settings)
{
  return settings.equation->rules.carries_vortices && settings.dimension > 1;
}

/// The same for the shear stress on its no slip walls.
inline bool has_wall_shear(const Case &settings)
{
  return has_vorticity(settings) &&
         std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                     [](const BoundarySettings &boundary)
                     { return boundary.condition == Condition::no_slip; });
}

/// At each node.
std::vector<SmallVector<3>> vorticity(const CellFields &cell, int dim);

/// A node of one of the cell's faces on the boundary.
struct BoundaryNode
{
  int boundary;
  int node;
  SmallVector<3> normal; ///< It points out of the fluid.
  double area;           ///< The node's share of the face.
  /// The viscous force of the fluid on a unit area.
  SmallVector<3> friction;

  SmallVector<3> shear() const { return friction - dot(friction, normal) * normal; }
};

/// Where no slip holds only weakly, the slip that is left counts towards the gradient, as it does
/// in the solver's own flux.
std::vector<BoundaryNode> boundary_nodes(const CellFields &cell, const Case &settings);
} // namespace anechoic
