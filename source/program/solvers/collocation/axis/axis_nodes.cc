#include "solvers/collocation/axis/axis_nodes.h"

#include "support/dimensions.h"
#include "support/text.h"

namespace anechoic::collocation
{
template <int dim>
std::vector<double> radii_in(const Layout<dim> &layout, int cell)
{
  const Points<dim> nodes = layout.nodes(cell);
  const double rounding =
      1e-6 * norm(nodes.back() - nodes[0]) + layout.mesh.plan.region->tolerance();
  std::vector<double> radii;
  for (const SmallVector<dim> &x : nodes)
  {
    if (x[dim - 1] < -rounding)
      throw BadValue(fmt::format("a cell or a layer crosses the axis at {}. Let the open boundary "
                                 "meet the axis at a right angle.",
                                 point_text(x)));
    radii.push_back(x[dim - 1] > rounding ? x[dim - 1] : 0);
  }
  return radii;
}

std::vector<AxisNode> nodes_on_axis(const std::vector<double> &radii, int n)
{
  std::vector<AxisNode> found;
  for (int node = 0; node < n * n; ++node)
  {
    if (radii[node] > 0)
      continue;
    // The steepest line is the same in any orientation of the cell.
    AxisNode best{node, 0};
    for (int axis = 0; axis < 2; ++axis)
      if (const int index = grid_index(node, axis, n); index == 0 || index == n - 1)
        if (const int stride = (index == 0 ? 1 : -1) * power(n, axis);
            radii[node + (n - 1) * stride] > (1 + 1e-6) * radii[node + (n - 1) * best.stride] &&
            radii[node + stride] > 0)
          best.stride = stride;
    if (best.stride == 0)
      throw BadValue(
          "a cell has no extent away from the axis. Mesh again without flat cells there.");
    found.push_back(best);
  }
  return found;
}

std::vector<double> axis_extrapolation(int degree)
{
  const std::vector<double> &x = lobatto_basis(degree).nodes;
  std::vector<double> weights(x.size(), 1);
  weights[0] = 0;
  for (int j = 1; j <= degree; ++j)
    for (int k = 1; k <= degree; ++k)
      weights[j] *= j == k ? 1 : x[k] / (x[k] - x[j]);
  return weights;
}

template <int dim>
std::vector<double> node_masses(const Layout<dim> &layout, int cell)
{
  const CellMetrics<dim> metrics = layout.metrics(cell);
  std::vector<double> masses =
      layout.mesh.is_axisymmetric ? radii_in(layout, cell) : std::vector<double>(layout.n_nodes, 1);
  for (int node = 0; node < layout.n_nodes; ++node)
  {
    masses[node] *= (layout.mesh.is_axisymmetric ? 2 * M_PI : 1) * metrics.jacobian(node);
    for (int a = 0; a < dim; ++a)
      masses[node] *=
          lobatto_basis(layout.degree).weights[grid_index(node, a, layout.n_line_nodes)];
  }
  return masses;
}

template <int dim>
AxisValues::AxisValues(const Layout<dim> &layout) : weights(axis_extrapolation(layout.degree))
{
  for (int cell = 0; cell < layout.mesh.n_owned && layout.mesh.is_axisymmetric; ++cell)
    for (const auto &[node, stride] : nodes_on_axis(radii_in(layout, cell), layout.n_line_nodes))
      for (int field = 0; field < layout.groups[layout.addresses[cell].group].n_fields; ++field)
        lines.emplace_back(layout.index(cell, field, node), stride * n_lanes);
}

void AxisValues::extrapolate(double *vector) const
{
  for (const auto &[first, stride] : lines)
  {
    double *const line = vector + first;
    double sum = 0;
    for (int k = 1; k < static_cast<int>(weights.size()); ++k)
      sum += weights[k] * line[k * stride];
    line[0] = sum;
  }
}

ANECHOIC_IN_EACH_DIMENSION(radii_in);
ANECHOIC_IN_EACH_DIMENSION(node_masses);
template AxisValues::AxisValues(const Layout<1> &);
template AxisValues::AxisValues(const Layout<2> &);
template AxisValues::AxisValues(const Layout<3> &);
} // namespace anechoic::collocation
