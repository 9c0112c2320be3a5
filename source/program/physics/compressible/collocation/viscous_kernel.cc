#include "physics/compressible/collocation/viscous_kernel.h"

#include "physics/compressible/collocation/group_metrics.h"

namespace anechoic::compressible
{
namespace
{
using namespace collocation;

/// The derivative of a line of @p values whose ends take the mean with the values beyond them.
template <int n>
SmallVector<n, Pack> with_faces(const LineDerivative<n> &derivative,
                                const SmallVector<n, Pack> &values, const Pack &before,
                                const Pack &after)
{
  SmallVector<n, Pack> slope = derivative(values);
  slope[0] += 0.5 * derivative.lift() * (values[0] - before);
  slope[n - 1] += 0.5 * derivative.lift() * (after - values[n - 1]);
  return slope;
}

template <int dim, int n, bool is_curved>
class LiftedStresses final : public StressOperator<dim>
{
public:
  LiftedStresses(const Gas<dim> &model, const Layout<dim> &layout, const Group &group)
      : gas(model), metrics(layout, group),
        fades(group.type.in_layer() ? group.coefficients.data() : nullptr),
        values((dim + 1) * n_nodes)
  {
  }

  __attribute__((flatten)) void compute(int batch, std::size_t first, const FaceLink *links,
                                        const Pack *vector,
                                        StressVectors<dim> &stresses) const override
  {
    const Gas<dim> model = gas;
    const auto fade_at = [&](int node)
    { return fades != nullptr ? fades[std::size_t{n_nodes} * batch + node] : Pack{} + 1; };
    Pack *__restrict const own = values.data();
    for (int node = 0; node < n_nodes; ++node)
    {
      const Diffused w =
          diffused(model, load<dim + 2>(vector + first + node, n_nodes), fade_at(node));
      for (int field = 0; field <= dim; ++field)
        own[field * n_nodes + node] = w[field];
    }
    std::array<Pack *, dim> targets{};
    for (int d = 0; d < dim; ++d)
      targets[d] = stresses[d].data() + first;

#pragma GCC unroll 1
    for (int axis = 0; axis < dim; ++axis)
    {
      const auto along = metrics.along(batch, axis);
      const int stride = power(n, axis);
      const std::array<OutsideValues<dim, n, dim + 2>, 2> outside{
          {{links[2 * axis], vector}, {links[2 * axis + 1], vector}}};
#pragma GCC unroll 1
      for (int line = 0; line < n_nodes / n; ++line)
      {
        const int start = line_start(line, axis, n);
        const Diffused lower = diffused(model, outside[0](line % n, line / n), fade_at(start));
        const Diffused upper =
            diffused(model, outside[1](line % n, line / n), fade_at(start + (n - 1) * stride));
#pragma GCC unroll 1
        for (int field = 0; field <= dim; ++field)
        {
          const SmallVector<n, Pack> slope =
              with_faces(derivative, load<n>(own + field * n_nodes + start, stride), lower[field],
                         upper[field]);
          for (int k = 0, node = start; k < n; ++k, node += stride)
            if constexpr (is_curved)
              for (int d = 0; d < dim; ++d)
              {
                Pack &target = targets[d][field * n_nodes + node];
                target = (axis > 0 ? target : Pack{}) +
                         along.scale(node) * slope[k] * along.normal(node)[d];
              }
            else
              targets[axis][field * n_nodes + node] = along.scale(node) * slope[k];
        }
      }
    }
    for (int node = 0; node < n_nodes; ++node)
      replace_gradients(model, fade_at(node) * load<dim>(own + node, n_nodes), node, targets);
  }

private:
  static constexpr int n_nodes = power(n, dim);

  /// The velocity, and the rise of the temperature over that far away, times c.
  using Diffused = SmallVector<dim + 1, Pack>;

  static Diffused diffused(const Gas<dim> &model, const SmallVector<dim + 2, Pack> &q,
                           const Pack &fade)
  {
    const Primitive<dim, Pack> w = model.primitive(q, fade);
    Diffused result;
    for (int d = 0; d < dim; ++d)
      result[d] = w.velocity[d];
    result[dim] = (model.gamma * w.pressure - w.excess) * (1 / model.density(w.excess, fade));
    return result;
  }

  /// Replaces the gradients at a @p node by the fluxes. The gas has no bulk viscosity.
  static void replace_gradients(const Gas<dim> &model, const SmallVector<dim, Pack> &velocity,
                                int node, const std::array<Pack *, dim> &targets)
  {
    std::array<Diffused, dim> slopes;
    Pack divergence{};
    for (int d = 0; d < dim; ++d)
    {
      slopes[d] = load<dim + 1>(targets[d] + node, n_nodes);
      divergence += slopes[d][d];
    }
    for (int d = 0; d < dim; ++d)
    {
      Pack work{};
      for (int e = 0; e < dim; ++e)
      {
        const Pack stress = model.viscosity *
                            (slopes[d][e] + slopes[e][d] - (d == e ? 2. / 3 * divergence : Pack{}));
        targets[d][e * n_nodes + node] = stress;
        work += stress * velocity[e];
      }
      targets[d][dim * n_nodes + node] =
          (model.gamma - 1) * model.inverse_c * work + model.conductivity * slopes[d][dim];
    }
  }

  Gas<dim> gas;
  GroupMetrics<dim, n, is_curved> metrics;
  const Pack *fades; ///< Null outside the layers.
  LineDerivative<n> derivative;
  mutable std::vector<Pack> values; ///< The diffused fields of one batch.
};

template <int dim, int n, bool is_curved>
class ViscousOperator final : public CellOperator
{
public:
  ViscousOperator(std::unique_ptr<CellOperator> inviscid_part, const StressVectors<dim> &fluxes,
                  const TermSetup<dim> &setup)
      : inviscid(std::move(inviscid_part)), stresses(fluxes), metrics(setup.layout, setup.group)
  {
  }

  __attribute__((flatten)) void add(int batch, int axis, const Pack *q, const FaceLink *links,
                                    const Pack *vector, Pack *__restrict result) const override
  {
    inviscid->add(batch, axis, q, links, vector, result);
    const auto along = metrics.along(batch, axis);
    const int stride = power(n, axis);
#pragma GCC unroll 1
    for (int d = 0; d < GroupMetrics<dim, n, is_curved>::n_components; ++d)
    {
      const Pack *const all = stresses[along.field(d)].data();
      const Pack *const own = all + (q - vector);
      const std::array<OutsideValues<dim, n>, 2> outside{
          {{links[2 * axis], all}, {links[2 * axis + 1], all}}};
#pragma GCC unroll 1
      for (int line = 0; line < n_nodes / n; ++line)
      {
        const int start = line_start(line, axis, n);
        const auto weighted = [&](const Pack &flux, int k)
        { return is_curved ? flux * along.component(start + k * stride, d) : flux; };
        for (int field = 0; field <= dim; ++field)
        {
          SmallVector<n, Pack> flux;
          for (int k = 0; k < n; ++k)
            flux[k] = weighted(own[field * n_nodes + start + k * stride], k);
          const SmallVector<n, Pack> slope =
              with_faces(derivative, flux, weighted(outside[0].value(field, line % n, line / n), 0),
                         weighted(outside[1].value(field, line % n, line / n), n - 1));
          for (int k = 0, node = start; k < n; ++k, node += stride)
          {
            const Pack rate = along.scale(node) * slope[k];
            result[field * n_nodes + node] -= rate;
            // Heat leaves the density as it is.
            if (field == dim)
              result[(dim + 1) * n_nodes + node] += rate;
          }
        }
      }
    }
  }

  std::size_t bytes() const override
  {
    return inviscid->bytes() + 2 * metrics.bytes();
  }

private:
  static constexpr int n_nodes = power(n, dim);

  std::unique_ptr<CellOperator> inviscid;
  const StressVectors<dim> &stresses;
  GroupMetrics<dim, n, is_curved> metrics;
  LineDerivative<n> derivative;
};
} // namespace

template <int dim>
std::unique_ptr<StressOperator<dim>>
make_stress_operator(const Gas<dim> &gas, const Layout<dim> &layout, const Group &group)
{
  return for_cells_of(
      layout, group,
      [&](auto n, auto is_curved) -> std::unique_ptr<StressOperator<dim>>
      { return std::make_unique<LiftedStresses<dim, n, is_curved>>(gas, layout, group); });
}

template <int dim>
std::unique_ptr<CellOperator> with_viscosity(std::unique_ptr<CellOperator> inviscid,
                                             const StressVectors<dim> &stresses,
                                             const TermSetup<dim> &setup)
{
  return for_cells_of(setup.layout, setup.group,
                      [&](auto n, auto is_curved) -> std::unique_ptr<CellOperator>
                      {
                        return std::make_unique<ViscousOperator<dim, n, is_curved>>(
                            std::move(inviscid), stresses, setup);
                      });
}

ANECHOIC_IN_EACH_DIMENSION(make_stress_operator);
ANECHOIC_IN_EACH_DIMENSION(with_viscosity);
} // namespace anechoic::compressible
