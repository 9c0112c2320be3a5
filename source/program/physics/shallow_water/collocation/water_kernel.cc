#include "physics/shallow_water/collocation/water_kernel.h"

#include "physics/shallow_water/collocation/bed_friction.h"
#include "physics/shallow_water/collocation/bore_sensor.h"
#include "physics/shallow_water/collocation/linear_layer.h"
#include "physics/shallow_water/collocation/riemann_term.h"
#include "solvers/collocation/cells/line_derivative.h"
#include "solvers/collocation/layers/layer_terms.h"

namespace anechoic::collocation
{
namespace
{
/// Roe's flux along the unit normal @p n, less the flux of the inside state. Its jumps are those of
/// the elevation, so still water stays still over any bed.
template <int dim>
AcousticState<dim, Pack> entering_flux(const ShallowWater<dim> &water,
                                       const AcousticState<dim, Pack> &inside,
                                       const AcousticState<dim, Pack> &outside, const Pack &still,
                                       const SmallVector<dim, Pack> &n)
{
  const Pack root_in = square_root(water.depth(inside, still));
  const Pack root_out = square_root(water.depth(outside, still));
  const Pack celerity = water.c * square_root(0.5 * (root_in * root_in + root_out * root_out));
  const Pack inverse = 1 / (root_in * root_out * (root_in + root_out) * celerity);
  const Pack inverse_celerity = inverse * root_in * root_out * (root_in + root_out);
  const Pack rise = water.inverse_c * (outside[dim] - inside[dim]);
  SmallVector<dim, Pack> drift;
  SmallVector<dim, Pack> push;
  for (int d = 0; d < dim; ++d)
  {
    drift[d] = inverse * celerity * (root_out * inside[d] + root_in * outside[d]);
    push[d] = outside[d] - inside[d] - drift[d] * rise;
  }
  const Pack normal_push = dot(push, n);
  const Pack flow = dot(water.current, n) + dot(drift, n);

  // Without this floor on the damping, a fan through the critical speed would stay a jump.
  const Pack floor = 0.5 * (absolute(normal_push) + celerity * absolute(rise)) * water.c * water.c *
                     inverse_celerity * inverse_celerity;
  const auto entering = [&](const Pack &speed)
  { return 0.5 * (speed - larger(absolute(speed), floor)); };
  const Pack forward = entering(flow + celerity) * 0.5 * (rise + normal_push * inverse_celerity);
  const Pack backward = entering(flow - celerity) * 0.5 * (rise - normal_push * inverse_celerity);
  const Pack inflow = 0.5 * (flow - absolute(flow));
  AcousticState<dim, Pack> result;
  for (int d = 0; d < dim; ++d)
    result[d] = (forward + backward) * drift[d] +
                (celerity * (forward - backward) - inflow * normal_push) * n[d] + inflow * push[d];
  result[dim] = water.c * (forward + backward);
  return result;
}

/// The split form of Wintermeyer et al. (2017): convection is the mean of its conservative and
/// advective forms, and gravity acts through the slope of the elevation. The volume terms then keep
/// the energy, and vanish for still water.
template <int dim, int n, bool is_curved>
class WaterOperator final : public CellOperator
{
public:
  /// @param metrics as packed_metrics() has them, or else the inverse sizes of each batch
  WaterOperator(const ShallowWater<dim> &equations, const std::vector<Pack> &still_depths,
                std::vector<Pack> metrics)
      : water(equations), depths(still_depths), geometry(std::move(metrics)), sensor(n - 1)
  {
    for (int k = 0; k < n; ++k)
      inverse_weights[k] = 1 / lobatto_basis(n - 1).weights[k];
  }

  void add(int batch, int axis, const Pack *q, const FaceLink *links, const Pack *vector,
           Pack *result) const override
  {
    if constexpr (dim == 2)
      if (axis == 1)
        return add_along<1>(batch, q, links, vector, result);
    add_along<0>(batch, q, links, vector, result);
  }

  std::size_t bytes() const override { return geometry.size() * sizeof(Pack); }

private:
  static constexpr int n_nodes = power(n, dim);
  using Line = SmallVector<n, Pack>;

  template <int axis>
  __attribute__((flatten, noinline)) void add_along(int batch, const Pack *__restrict q,
                                                    const FaceLink *links, const Pack *vector,
                                                    Pack *__restrict result) const
  {
    constexpr int stride = power(n, axis);
    const Pack *const still = &depths[std::size_t{n_nodes} * batch];
    const Pack *const metrics =
        &geometry[std::size_t{is_curved ? n_nodes * (1 + dim * dim) : dim} * batch];
    const auto scale_at = [&](int node) { return metrics[is_curved ? node : axis]; };
    const auto normal_at = [&](int node)
    {
      if constexpr (is_curved)
        return load<dim>(metrics + (1 + axis * dim) * n_nodes + node, n_nodes);
      else
        return (Pack{} + 1) * unit_vector<dim>(axis);
    };
    const std::array<OutsideValues<dim, n>, 2> outside{
        {{links[2 * axis], vector}, {links[2 * axis + 1], vector}}};

#pragma GCC unroll 1
    for (int line = 0; line < n_nodes / n; ++line)
    {
      const int start = line_start(line, axis, n);
      const Line elevation = load<n>(q + dim * n_nodes + start, stride);
      Line depth;
      Line discharge;
      std::array<Line, dim> drift;
      for (int k = 0, node = start; k < n; ++k, node += stride)
      {
        const SmallVector<dim, Pack> v = load<dim>(q + node, n_nodes);
        depth[k] = still[node] + water.inverse_c * elevation[k];
        discharge[k] = dot(normal_at(node), depth[k] * water.current + v);
        const Pack inverse_depth = 1 / depth[k];
        for (int d = 0; d < dim; ++d)
          drift[d][k] = inverse_depth * v[d];
      }

      const Line divergence = derivative(discharge);
      const Line slope = derivative(elevation);
      for (int k = 0, node = start; k < n; ++k, node += stride)
        result[dim * n_nodes + node] += water.c * scale_at(node) * divergence[k];
      for (int d = 0; d < dim; ++d)
      {
        Line carried;
        for (int k = 0; k < n; ++k)
          carried[k] = discharge[k] * drift[d][k];
        const Line conservative = derivative(carried);
        const Line shear = derivative(drift[d]);
        for (int k = 0, node = start; k < n; ++k, node += stride)
          result[d * n_nodes + node] +=
              scale_at(node) *
              (0.5 * (conservative[k] + discharge[k] * shear[k] + drift[d][k] * divergence[k]) +
               water.c * depth[k] * slope[k] * normal_at(node)[d]);
      }

      for (int end = 0; end < 2; ++end)
      {
        const int node = start + end * (n - 1) * stride;
        const Pack area =
            is_curved ? square_root(dot(normal_at(node), normal_at(node))) : Pack{} + 1;
        add_to(result + node, n_nodes,
               (derivative.lift() * area * scale_at(node)) *
                   entering_flux<dim>(water, load<dim + 1>(q + node, n_nodes),
                                      outside[end](line, 0), still[node],
                                      ((2 * end - 1) / area) * normal_at(node)));
      }

      const Pack roughness = sensor(water.inverse_c * elevation, depth);
      if (!any_positive(roughness))
        continue;
        // A share of the diffusion of first-order finite volumes between the nodes.
#pragma GCC unroll 1
      for (int k = 0, node = start; k + 1 < n; ++k, node += stride)
      {
        const Pack speed =
            absolute(discharge[k] + discharge[k + 1]) / (depth[k] + depth[k + 1]) +
            water.c * square_root(0.25 * (depth[k] + depth[k + 1]) *
                                  (dot(normal_at(node), normal_at(node)) +
                                   dot(normal_at(node + stride), normal_at(node + stride))));
        const AcousticState<dim, Pack> flux =
            (0.5 * roughness * speed) *
            (load<dim + 1>(q + node, n_nodes) - load<dim + 1>(q + node + stride, n_nodes));
        add_to(result + node, n_nodes, (inverse_weights[k] * scale_at(node)) * flux);
        add_to(result + node + stride, n_nodes,
               (-inverse_weights[k + 1] * scale_at(node + stride)) * flux);
      }
    }
  }

  ShallowWater<dim> water;
  const std::vector<Pack> &depths;
  std::vector<Pack> geometry;
  LineDerivative<n> derivative;
  BoreSensor sensor;
  SmallVector<n> inverse_weights;
};
} // namespace

template <int dim>
GroupWork<dim> WaterKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  const Layout<dim> &layout = setup.layout;
  const Group &group = setup.group;
  if (group.type.pml_axes != 0 && converts_at_entrance(layout.mesh.plan))
    return make_linear_layer(*this, setup);
  std::vector<Pack> metrics;
  if (group.type.cartesian)
    for (const SmallVector<dim, Pack> &sizes : inverse_cell_sizes(layout, group))
      metrics.insert(metrics.end(), sizes.entries.begin(), sizes.entries.end());
  else
    metrics = packed_metrics(layout, group);
  const auto make_operator = [&](auto n) -> std::unique_ptr<CellOperator>
  {
    if (group.type.cartesian)
      return std::make_unique<WaterOperator<dim, n, false>>(water, group.coefficients,
                                                            std::move(metrics));
    return std::make_unique<WaterOperator<dim, n, true>>(water, group.coefficients,
                                                         std::move(metrics));
  };
  GroupWork<dim> work{with_line_size(layout.n_line_nodes, make_operator),
                      make_layer_terms(*this, setup)};
  if (shallow_water::has_friction(setup.settings) && !group.type.in_layer())
    work.terms.push_back(std::make_unique<BedFriction<dim>>(water, setup));
  return work;
}

template <int dim>
std::unique_ptr<LayerTerm<dim>>
WaterKernel<dim>::make_riemann_term(const TermSetup<dim> &setup) const
{
  return std::make_unique<RiemannTerm<dim>>(water, setup);
}

template struct WaterKernel<1>;
template struct WaterKernel<2>;
} // namespace anechoic::collocation
