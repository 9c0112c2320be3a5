#include "solvers/collocation/axis/revolved_terms.h"

#include "solvers/collocation/axis/axis_nodes.h"
#include "solvers/collocation/cells/line_derivative.h"
#include "solvers/collocation/layers/unsplit_term.h"

namespace anechoic::collocation
{
namespace
{
/// Adds div(r u) / r - div u. The faces need nothing, since both sides have the same radius.
template <int n>
class RevolvedDivergence final : public LayerTerm<2>
{
public:
  explicit RevolvedDivergence(const TermSetup<2> &setup)
      : is_cartesian(setup.group.type.cartesian),
        radii(std::size_t{n_nodes} * setup.group.n_batches),
        metrics(is_cartesian ? std::vector<Pack>() : packed_metrics(setup.layout, setup.group)),
        sizes(is_cartesian ? inverse_cell_sizes(setup.layout, setup.group)
                           : std::vector<SmallVector<2, Pack>>()),
        transfers(setup.group.n_batches), c(setup.equations.sound_speed())
  {
    const std::vector<double> extrapolation = axis_extrapolation(n - 1);
    const std::vector<double> &weights = lobatto_basis(n - 1).weights;
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    const std::vector<double> own = radii_in(setup.layout, cell);
                    const CellMetrics<2> geometry = setup.layout.metrics(cell);
                    for (int node = 0; node < n_nodes; ++node)
                    {
                      Radius &at = radii[std::size_t{n_nodes} * batch + node];
                      at.value[lane] = own[node];
                      at.inverse[lane] = own[node] > 0 ? 1 / own[node] : 0;
                    }
                    for (const auto &[node, stride] : nodes_on_axis(own, n))
                      for (int k = 1, to = node + stride; k < n; ++k, to += stride)
                        transfers[batch].push_back(
                            {lane, node, to,
                             extrapolation[k] * weights[0] * geometry.jacobian(node) /
                                 (weights[k] * geometry.jacobian(to) * own[to])});
                  });
  }

  __attribute__((flatten)) void add(const BatchWork<2> &work) const override
  {
    const Radius *const radius = &radii[std::size_t{n_nodes} * work.batch];
    Pack *const residual = work.residual + 2 * n_nodes;
    std::array<Pack, n_nodes> weighted{};
    for (int axis = is_cartesian ? 1 : 0; axis < 2; ++axis)
      for (int line = 0; line < n; ++line)
      {
        const int start = line_start(line, axis, n);
        const int stride = power(n, axis);
        const Pack *const cell =
            metrics.data() + (is_cartesian ? 0 : std::size_t{5} * n_nodes * work.batch);
        SmallVector<n, Pack> flux;
        SmallVector<n, Pack> ring_flux;
        for (int k = 0, node = start; k < n; ++k, node += stride)
        {
          flux[k] = is_cartesian ? work.fields[n_nodes + node]
                                 : dot(load<2>(cell + (1 + 2 * axis) * n_nodes + node, n_nodes),
                                       load<2>(work.fields + node, n_nodes));
          ring_flux[k] = radius[node].value * flux[k];
        }
        const SmallVector<n, Pack> plain = derivative(flux);
        const SmallVector<n, Pack> revolved = derivative(ring_flux);
        for (int k = 0, node = start; k < n; ++k, node += stride)
        {
          const Pack scale = c * (is_cartesian ? sizes[work.batch][1] : cell[node]);
          weighted[node] += scale * revolved[k];
          residual[node] += scale * (radius[node].inverse * revolved[k] - plain[k]);
        }
      }
    for (const auto &[lane, from, to, weight] : transfers[work.batch])
      residual[to][lane] += weight * weighted[from][lane];
  }

  std::size_t bytes() const override
  {
    return radii.size() * sizeof(Radius) + metrics.size() * sizeof(Pack);
  }

private:
  static constexpr int n_nodes = n * n;

  struct Radius
  {
    Pack value{};
    Pack inverse{}; ///< It is zero on the axis.
  };

  /// From a node on the axis to one of its line.
  struct Transfer
  {
    int lane;
    int from;
    int to;
    double weight;
  };

  bool is_cartesian;
  std::vector<Radius> radii;
  std::vector<Pack> metrics;
  std::vector<SmallVector<2, Pack>> sizes;
  std::vector<std::vector<Transfer>> transfers; ///< For each batch.
  double c;
  LineDerivative<n> derivative;
};

/// The equation of the layer is multiplied by det(I + z G), so its hoop term is that determinant
/// times h = m_r / (r + z F_r). This term puts that in the place of the stored flux over r. Its
/// fields are z h and z^2 h.
class StretchedRadius final : public LayerTerm<2>
{
public:
  explicit StretchedRadius(const TermSetup<2> &setup)
      : storage(setup.layout, 0), alpha(setup.layout.mesh.plan.frequency_shift),
        gradients(stretch_table(setup)), nodes(gradients.size())
  {
    const Layout<2> &layout = setup.layout;
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    const std::vector<double> radii = radii_in(layout, cell);
                    Node *const at = &nodes[radii.size() * batch];
                    for (const int side : layout.mesh.cells[cell].layers)
                    {
                      const std::vector<RayPoint<2>> rays =
                          layout.mesh.ray_points(layout.mesh.cells[cell], side, layout.degree);
                      for (std::size_t i = 0;
                           i < radii.size() && setup.layer(side).kind == LayerModel::pml; ++i)
                        if (radii[i] > 0)
                        {
                          at[i].speed_over_radius[lane] = setup.equations.sound_speed() / radii[i];
                          at[i].rate[lane] += setup.layer(side).damping().integral(rays[i].depth) *
                                              std::max(rays[i].direction[1], 0.) / radii[i];
                        }
                    }
                  });
  }

  int n_auxiliary_fields() const override { return 2; }

  __attribute__((flatten)) void add(const BatchWork<2> &work) const override
  {
    const int n = storage.n_nodes;
    const int first = storage.remainder + n;
    for (int node = 0; node < n; ++node)
    {
      const std::size_t index = static_cast<std::size_t>(n) * work.batch + node;
      const StretchGradient<2, Pack> &g = gradients[index];
      const AcousticState<2, Pack> stored = load<3>(work.fields + node, n);
      const Pack flux =
          ConvexPml<2>::unstretched(stored, storage.load_memory(work.fields + node), g)[1];
      const Pack once = work.fields[first + node];
      const Pack twice = work.fields[first + n + node];
      const Pack hoop = nodes[index].speed_over_radius * flux - nodes[index].rate * once;
      work.residual[2 * n + node] += hoop - nodes[index].speed_over_radius * stored[1] +
                                     (g[0][0] + g[1][1]) * once +
                                     (g[0][0] * g[1][1] - g[0][1] * g[1][0]) * twice;
      work.residual[first + node] = alpha * once - hoop;
      work.residual[first + n + node] = alpha * twice - once;
    }
  }

  std::size_t bytes() const override
  {
    return nodes.size() * (sizeof(Node) + sizeof(gradients[0]));
  }

private:
  struct Node
  {
    Pack speed_over_radius{};
    Pack rate{}; ///< F_r / r
  };

  UnsplitStorage<2> storage;
  double alpha;
  std::vector<StretchGradient<2, Pack>> gradients;
  std::vector<Node> nodes;
};
} // namespace

std::unique_ptr<LayerTerm<2>> make_revolved_divergence(const TermSetup<2> &setup)
{
  return with_line_size(setup.layout.n_line_nodes,
                        [&](auto n) -> std::unique_ptr<LayerTerm<2>>
                        { return std::make_unique<RevolvedDivergence<n>>(setup); });
}

std::unique_ptr<LayerTerm<2>> make_stretched_radius(const TermSetup<2> &setup)
{
  return std::make_unique<StretchedRadius>(setup);
}
} // namespace anechoic::collocation
