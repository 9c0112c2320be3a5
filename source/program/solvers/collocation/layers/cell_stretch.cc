#include "solvers/collocation/layers/cell_stretch.h"

#include <anechoic/absorbers/convex_pml.h>

namespace anechoic::collocation
{
namespace
{
/// The displacement is the integral of the damping rate, times the direction of the ray. Only the
/// smooth parts of that are differentiated in the cell, so no rate becomes negative.
template <int dim>
void add_swept_layer(const Layout<dim> &layout, int cell, const Damping &damping,
                     const std::vector<RayPoint<dim>> &rays,
                     std::vector<SmallMatrix<dim>> &gradients)
{
  Points<dim> directions(rays.size());
  std::transform(rays.begin(), rays.end(), directions.begin(),
                 std::mem_fn(&RayPoint<dim>::direction));
  std::vector<double> depths(rays.size());
  std::transform(rays.begin(), rays.end(), depths.begin(), std::mem_fn(&RayPoint<dim>::depth));
  const CellMetrics<dim> metrics = layout.metrics(cell);
  for (int a = 0; a < dim; ++a)
  {
    const Points<dim> turning = differentiate(lobatto_basis(layout.degree), directions, a);
    const std::vector<double> deepening = differentiate(lobatto_basis(layout.degree), depths, a);
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      const SmallVector<dim> slope =
          (damping.rate(depths[node]) * deepening[node]) * directions[node] +
          damping.integral(depths[node]) * turning[node];
      for (int i = 0; i < dim; ++i)
        gradients[node][i] += (slope[i] / metrics.jacobian(node)) * metrics.area_normals(node)[a];
    }
  }
}
} // namespace

template <int dim>
std::vector<SmallMatrix<dim>> stretch_in(const Layout<dim> &layout, int cell)
{
  const LocalCell<dim> &local = layout.mesh.cells[cell];
  const Points<dim> nodes = layout.nodes(cell);
  std::vector<SmallMatrix<dim>> gradients(layout.n_nodes);
  SmallVector<dim> mach;
  for (const int side : local.layers)
  {
    const Layer<dim> &layer = layout.mesh.plan.layers[side];
    if (layer.kind != LayerModel::pml)
      continue;
    mach = layer.mach;
    const Damping damping = layer.damping();
    const std::vector<RayPoint<dim>> rays = layout.mesh.ray_points(local, side, layout.degree);
    if (layer.side.rays)
      add_swept_layer<dim>(layout, cell, damping, rays, gradients);
    else
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        const auto &[depth, normal] = rays[node];
        const double tangential = layer.entrance().tangential_rate(damping, nodes[node]);
        for (int i = 0; i < dim && depth >= 0; ++i)
          gradients[node][i] += ((damping.rate(depth) - tangential) * normal[i]) * normal +
                                tangential * unit_vector<dim>(i);
      }
  }
  for (SmallMatrix<dim> &gradient : gradients)
  {
    SmallVector<dim> along;
    for (int i = 0; i < dim; ++i)
      along += mach[i] * gradient[i];
    for (int i = 0; i < dim; ++i)
      gradient[i] -= mach[i] * along;
  }
  return gradients;
}

template <int dim>
std::vector<AcousticState<dim>> stretched_parts(const Layout<dim> &layout, int cell,
                                                const double *values)
{
  if (layout.mesh.plan.pml_form != PmlForm::unsplit ||
      layout.groups[layout.addresses[cell].group].type.pml_axes == 0)
    return {};
  const std::vector<SmallMatrix<dim>> gradients = stretch_in(layout, cell);
  std::vector<AcousticState<dim>> parts(layout.n_nodes);
  for (int node = 0; node < layout.n_nodes; ++node)
  {
    typename ConvexPml<dim>::template Auxiliaries<double> memory;
    for (int k = 0; k < ConvexPml<dim>::n_filters; ++k)
      for (int d = 0; d < dim; ++d)
        memory.filters[k][d] = values[layout.index(cell, (1 + k) * layout.n_flow_fields + d, node)];
    parts[node] = -ConvexPml<dim>::unstretched(AcousticState<dim>(), memory, gradients[node]);
  }
  return parts;
}

ANECHOIC_IN_EACH_DIMENSION(stretch_in);
ANECHOIC_IN_EACH_DIMENSION(stretched_parts);
} // namespace anechoic::collocation
