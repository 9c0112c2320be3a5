#include "solvers/collocation/layers/unsplit_upgrade.h"

#include <anechoic/absorbers/unsplit_pml.h>

namespace anechoic::collocation
{
namespace
{
/// Version 1 used the frame of the stretch. With z = 1 / (s + alpha) and S_d = 1 + sigma_d z, it
/// stored z P, z S_0 P and z S_0 S_1 P. For the unstretched velocity m_d it stored z m_d in 2D, and
/// z S_(d+2) m_d and z S_d m_d in 3D. Where those leave a filter open, no field depends on it.
template <int dim>
typename ConvexPml<dim>::template Auxiliaries<double> upgraded(const SmallVector<dim * dim> &stored,
                                                               const Stretching<dim> &stretching)
{
  const SmallVector<dim> &sigma = stretching.sigma;
  const auto ratio = [&](double difference, double rate)
  { return std::abs(rate) > 1e-8 * norm(sigma) ? difference / rate : 0; };
  typename ConvexPml<dim>::template Auxiliaries<double> memory;
  memory.filters[0][dim] = stored[0];
  memory.remainder = sigma[1] * (stored[1] - stored[0]);
  if constexpr (dim == 3)
  {
    const double second = sigma[0] > 1e-8 * norm(sigma) ? ratio(stored[1] - stored[0], sigma[0])
                                                        : ratio(stored[2] - stored[1], sigma[1]);
    memory.filters[1][dim] = second;
    memory.remainder = sigma[2] * (stored[2] - stored[1] - sigma[1] * second);
  }
  for (int d = 0; d < dim; ++d)
  {
    std::array<double, 2> filters{stored[dim + d * (dim - 1)], 0};
    if constexpr (dim == 3)
    {
      filters[1] = ratio(stored[dim + 2 * d + 1] - filters[0], sigma[d] - sigma[(d + 2) % 3]);
      filters[0] -= sigma[(d + 2) % 3] * filters[1];
    }
    for (int k = 0; k < dim - 1; ++k)
      for (int e = 0; e < dim; ++e)
        memory.filters[k][e] += filters[k] * stretching.frame[d][e];
  }
  return memory;
}

template <int dim>
Stretching<dim> stretching_at(const LayerPlan<dim> &plan, const LocalCell<dim> &cell,
                              const SmallVector<dim> &x)
{
  StretchingSum<dim> sum;
  for (const int side : cell.layers)
    if (const Layer<dim> &layer = plan.layers[side];
        layer.kind == LayerModel::pml && layer.depth(x) >= 0 &&
        !sum.add(layer.entrance().normal(x), layer.damping().rate(layer.depth(x)),
                 layer.entrance().tangential_rate(layer.damping(), x)))
      throw std::logic_error("Version 1 had no layers that overlap obliquely.");
  return sum.value();
}
} // namespace

template <int dim>
void upgrade_unsplit_memory(const Layout<dim> &layout, double *values)
{
  constexpr int first = dim + 1;
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    if (layout.groups[layout.addresses[cell].group].type.pml_axes == 0)
      continue;
    const Points<dim> nodes = layout.nodes(cell);
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      const auto value = [&](int i) -> double &
      { return values[layout.index(cell, first + i, node)]; };
      SmallVector<dim * dim> stored;
      for (int i = 0; i < dim * dim; ++i)
        stored[i] = value(i);
      const auto memory = upgraded<dim>(
          stored, stretching_at(layout.mesh.plan, layout.mesh.cells[cell], nodes[node]));
      for (int i = 0; i + 1 < dim * dim; ++i)
        value(i) = memory.filters[i / first][i % first];
      value(dim * dim - 1) = memory.remainder;
    }
  }
}

template void upgrade_unsplit_memory(const Layout<2> &, double *);
template void upgrade_unsplit_memory(const Layout<3> &, double *);
} // namespace anechoic::collocation
