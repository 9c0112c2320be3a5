#include "physics/compressible/collocation/gas_kernel.h"

#include "physics/compressible/collocation/group_metrics.h"
#include "solvers/collocation/layers/layer_terms.h"

namespace anechoic::compressible
{
namespace
{
using namespace collocation;

/// The flux between two states along the unit @p normal, less Roe's dissipation at their mean. That
/// damps shear at the speed of the flow, and not at that of sound.
/// @param inside, outside half of each state
template <int dim, typename Normal>
SmallVector<dim + 2, Pack> upwind_flux(const Gas<dim> &gas, const Primitive<dim, Pack> &inside,
                                       const Primitive<dim, Pack> &outside, const Normal &normal,
                                       const Pack &fade, const Pack &drift)
{
  const SmallVector<dim, Pack> velocity = fade * (inside.velocity + outside.velocity);
  const Pack density = gas.density(inside.excess + outside.excess, fade);
  const Pack pressure = gas.pressure_ratio(inside.pressure + outside.pressure, fade);
  const Pack inverse_root = 1 / square_root(density * pressure);
  const Pack relative_speed = pressure * inverse_root;
  const Pack slowness = density * inverse_root;
  const Pack carrier = drift + dot(velocity, normal);

  // Each mode's half jump in the excess of density, times its speed.
  const SmallVector<dim, Pack> slip = density * (outside.velocity - inside.velocity);
  const Pack rise = 0.5 * slowness * slowness * (outside.pressure - inside.pressure);
  const Pack push = 0.5 * slowness * dot(slip, normal);
  const Pack forward = absolute(carrier + gas.c * relative_speed) * (rise + push);
  const Pack backward = absolute(carrier - gas.c * relative_speed) * (rise - push);
  const Pack excess =
      forward + backward + absolute(carrier) * (outside.excess - inside.excess - 2 * rise);
  const Pack along_normal =
      relative_speed * (forward - backward) - absolute(carrier) * dot(slip, normal);

  SmallVector<dim + 2, Pack> flux = gas.flux_between(inside, outside, normal, fade, drift);
  Pack energy = relative_speed * relative_speed * (forward + backward);
  for (int d = 0; d < dim; ++d)
  {
    const Pack momentum = absolute(carrier) * slip[d] + along_normal * normal[d];
    const Pack carried = gas.inverse_c * excess * velocity[d];
    flux[d] -= momentum + carried;
    energy += (gas.gamma - 1) * gas.inverse_c * velocity[d] * (momentum + 0.5 * carried);
  }
  flux[dim] -= energy;
  flux[dim + 1] -= excess - energy;
  return flux;
}

/// Where the convection by the solution fades, that by a steady profile takes its place.
template <int dim>
std::vector<SmallVector<dim, Pack>> drifts_in(const TermSetup<dim> &setup)
{
  const LayerPlan<dim> &plan = setup.layout.mesh.plan;
  if (plan.profiles.empty() || !setup.group.type.in_layer())
    return {};
  return setup.template tabulate<SmallVector<dim, Pack>>(
      [&](SmallVector<dim, Pack> &drift, int lane, const LocalCell<dim> &cell,
          const SmallVector<dim> &x)
      {
        const SteadyProfile<dim> *const profile = plan.profile_in(cell.layers);
        const AcousticState<dim> steady =
            profile != nullptr ? profile->at(x) : AcousticState<dim>();
        for (int d = 0; d < dim; ++d)
          drift[d][lane] = setup.equations.mean_flow()[d] +
                           (1 - plan.fade_at(cell.layers, x).weight) * steady[d];
      });
}

/// Flux differencing, which is stable without more nodes.
template <int dim, int n, bool is_curved>
class EulerOperator final : public CellOperator
{
public:
  EulerOperator(const Gas<dim> &model, const TermSetup<dim> &setup)
      : gas(model), metrics(setup.layout, setup.group),
        fades(setup.group.type.in_layer() ? setup.group.coefficients.data() : nullptr),
        drifts(drifts_in(setup)), lift(1 / lobatto_basis(n - 1).weights[0])
  {
    for (int i = 0; i < n * n; ++i)
      weights[i / n][i % n] = 2 * lobatto_basis(n - 1).derivative[i];
  }

  __attribute__((flatten)) void add(int batch, int axis, const Pack *__restrict q,
                                    const FaceLink *links, const Pack *vector,
                                    Pack *__restrict result) const override
  {
    const Gas<dim> model = gas;
    const auto along = metrics.along(batch, axis);
    const int stride = power(n, axis);
    const std::size_t first_node = std::size_t{n_nodes} * batch;
    const std::array<OutsideValues<dim, n, dim + 2>, 2> outside{
        {{links[2 * axis], vector}, {links[2 * axis + 1], vector}}};
    std::array<int, dim + 2> fields{};
    for (int i = 0; i < dim + 2; ++i)
      fields[i] = along.field(i);
    const auto half_state = [&](const auto &value_of, const Pack &fade)
    {
      State state;
      for (int i = 0; i < dim + 2; ++i)
        state[i] = value_of(fields[i]);
      return halved(model.primitive(state, fade));
    };

#pragma GCC unroll 1
    for (int line = 0; line < n_nodes / n; ++line)
    {
      const int start = line_start(line, axis, n);
      std::array<Node, n> nodes;
      std::array<State, n> sums;
#pragma GCC unroll 9
      for (int k = 0, node = start; k < n; ++k, node += stride)
      {
        const Pack fade = fades != nullptr ? fades[first_node + node] : Pack{} + 1;
        nodes[k].half = half_state([&](int field) { return q[field * n_nodes + node]; }, fade);
        nodes[k].half_fade = 0.5 * fade;
        nodes[k].half_drift = Pack{};
        for (int d = 0; d < Metrics::n_components; ++d)
          nodes[k].half_drift += 0.5 * along.normal(node)[d] *
                                 (drifts.empty() ? Pack{} + model.flow[fields[d]]
                                                 : drifts[first_node + node][fields[d]]);
      }

#pragma GCC unroll 8
      for (int i = 0; i + 1 < n; ++i)
#pragma GCC unroll 8
        for (int j = i + 1; j < n; ++j)
        {
          const State flux = model.flux_between(
              nodes[i].half, nodes[j].half,
              mean_normal(along, start + i * stride, start + j * stride),
              nodes[i].half_fade + nodes[j].half_fade, nodes[i].half_drift + nodes[j].half_drift);
          sums[i] += weights[i][j] * flux;
          sums[j] += weights[j][i] * flux;
        }

        // The derivative's two diagonal entries cancel the inside flux at the faces.
#pragma GCC unroll 2
      for (int end = 0; end < 2; ++end)
      {
        const Node &own = nodes[end * (n - 1)];
        const Pack fade = 2 * own.half_fade;
        const Primitive<dim, Pack> other = half_state(
            [&](int field) { return outside[end].value(field, line % n, line / n); }, fade);
        sums[end * (n - 1)] +=
            face_flux(model, end == 0 ? other : own.half, end == 0 ? own.half : other,
                      along.normal(start + end * (n - 1) * stride), own, end == 0 ? -lift : lift);
      }
      for (int k = 0, node = start; k < n; ++k, node += stride)
        for (int i = 0; i < dim + 2; ++i)
          result[fields[i] * n_nodes + node] += along.scale(node) * sums[k][i];
    }
  }

  std::size_t bytes() const override
  {
    return metrics.bytes() + drifts.size() * sizeof(drifts[0]);
  }

private:
  static constexpr int n_nodes = power(n, dim);
  using State = SmallVector<dim + 2, Pack>;
  using Metrics = GroupMetrics<dim, n, is_curved>;

  struct Node
  {
    Primitive<dim, Pack> half;
    Pack half_fade;
    Pack half_drift; ///< Along the node's normal.
  };

  static auto mean_normal(const typename Metrics::Along &along, int node, int other)
  {
    if constexpr (is_curved)
      return 0.5 * (along.normal(node) + along.normal(other));
    else
      return along.normal(node);
  }

  template <typename Normal>
  static State face_flux(const Gas<dim> &model, const Primitive<dim, Pack> &lower,
                         const Primitive<dim, Pack> &upper, const Normal &normal, const Node &node,
                         double factor)
  {
    if constexpr (is_curved)
    {
      const Pack area = square_root(dot(normal, normal));
      const Pack inverse = 1 / area;
      return (factor * area) * upwind_flux(model, lower, upper, inverse * normal,
                                           2 * node.half_fade, 2 * inverse * node.half_drift);
    }
    else
      return factor *
             upwind_flux(model, lower, upper, normal, 2 * node.half_fade, 2 * node.half_drift);
  }

  Gas<dim> gas;
  Metrics metrics;
  const Pack *fades; ///< Null outside the layers.
  std::vector<SmallVector<dim, Pack>> drifts;
  SmallMatrix<n> weights;
  double lift;
};

/// As the flow carries a vortex through the fade, its dip of density fills up. This source of
/// energy cancels the monopole that would result.
template <int dim>
class MonopoleTerm final : public LayerTerm<dim>
{
public:
  /// Below Mach 0.3 the monopole is weak, and cancels more of the quadrupole than it adds.
  static double share_in(const Gas<dim> &gas)
  {
    return std::clamp(5 * norm(gas.flow) / gas.c - 1, 0., 1.);
  }

  MonopoleTerm(const Gas<dim> &gas, const TermSetup<dim> &setup)
      : n_nodes(setup.layout.n_nodes),
        factors(setup.template tabulate<Pack>(
            [&](Pack &factor, int lane, const LocalCell<dim> &cell, const SmallVector<dim> &x)
            {
              factor[lane] = share_in(gas) * (gas.gamma - 2) / 2 * gas.inverse_c *
                             dot(gas.flow, setup.layout.mesh.plan.fade_at(cell.layers, x).gradient);
            })),
        acts(setup.group.n_batches)
  {
    for (std::size_t i = 0; i < factors.size(); ++i)
      if (any_positive(absolute(factors[i])))
        acts[i / n_nodes] = true;
  }

  void add(const BatchWork<dim> &work) const override
  {
    for (int node = 0; node < n_nodes && acts[work.batch]; ++node)
    {
      const SmallVector<dim, Pack> v = load<dim>(work.fields + node, n_nodes);
      const Pack rate = factors[static_cast<std::size_t>(work.batch) * n_nodes + node] * dot(v, v);
      work.residual[dim * n_nodes + node] -= rate;
      work.residual[(dim + 1) * n_nodes + node] += rate;
    }
  }

  std::size_t bytes() const override { return factors.size() * sizeof(Pack); }

private:
  int n_nodes;
  std::vector<Pack> factors;
  std::vector<bool> acts;
};
} // namespace

template <int dim>
GroupWork<dim> GasKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  GroupWork<dim> work{
      for_cells_of(setup.layout, setup.group,
                   [&](auto n, auto is_curved) -> std::unique_ptr<CellOperator>
                   { return std::make_unique<EulerOperator<dim, n, is_curved>>(gas, setup); }),
      make_layer_terms(*this, setup)};
  if (gas.viscosity > 0)
    work.divergence = with_viscosity(std::move(work.divergence), *stresses, setup);
  if (setup.group.type.in_layer() && MonopoleTerm<dim>::share_in(gas) > 0)
    work.terms.push_back(std::make_unique<MonopoleTerm<dim>>(gas, setup));
  return work;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct GasKernel);
} // namespace anechoic::compressible
