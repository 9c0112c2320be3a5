#pragma once

#include "solvers/collocation/cells/layout.h"

/// @file
/// In axisymmetry the norm has the weight r, so a node on the axis has no mass and no equation. Its
/// value is extrapolated along a line of its cell, on which the fields then have one degree less.
/// What its equation would have received goes to that line by the transposed weights. This keeps
/// the scheme skew-symmetric, and needs no condition on the axis.

namespace anechoic::collocation
{
struct AxisNode
{
  int node;
  int stride; ///< From one node of its line to the next, away from the axis.
};

/// The radius of each node of a cell. It is exactly zero on the axis.
template <int dim>
std::vector<double> radii_in(const Layout<dim> &layout, int cell);

/// The nodes on the axis, in a 2D cell with these @p radii and @p n nodes each way.
std::vector<AxisNode> nodes_on_axis(const std::vector<double> &radii, int n);

/// The weight of each node of a line in the value at its first. That node's own weight is zero.
std::vector<double> axis_extrapolation(int degree);

/// Each node's share of the volume of a cell, in any geometry.
template <int dim>
std::vector<double> node_masses(const Layout<dim> &layout, int cell);

/// Keeps the values on the axis in line with the others.
class AxisValues
{
public:
  /// It does nothing unless the mesh is axisymmetric. The @p layout must have its storage.
  template <int dim>
  explicit AxisValues(const Layout<dim> &layout);

  void extrapolate(double *vector) const;

private:
  std::vector<double> weights;
  std::vector<std::pair<std::size_t, int>> lines; ///< The first value and the stride of each.
};
} // namespace anechoic::collocation
