#include "physics/acoustics/collocation/vortex_kernel.h"

#include "solvers/collocation/cells/line_derivative.h"

namespace anechoic::collocation
{
namespace
{
/// Convection is the mean of its strong and weak forms, so only the upwind terms change the energy.
template <int dim, int n>
class CarriedVelocity final : public LayerTerm<dim>
{
public:
  explicit CarriedVelocity(const TermSetup<dim> &setup)
      : step(setup.group.type.cartesian ? 0 : 1), per_batch(step == 0 ? 1 : n_nodes),
        table(static_cast<std::size_t>(per_batch) * setup.group.n_batches)
  {
    for_each_lane(setup.group,
                  [&](int batch, int lane, int cell)
                  {
                    const CellMetrics<dim> metrics = setup.layout.metrics(cell);
                    for (int node = 0; node < per_batch; ++node)
                    {
                      Node &at = table[static_cast<std::size_t>(per_batch) * batch + node];
                      at.inverse_jacobian[lane] = 1 / metrics.jacobian(node);
                      for (int a = 0; a < dim; ++a)
                        at.flow[a][lane] =
                            dot(setup.equations.mean_flow(), metrics.area_normals(node)[a]);
                    }
                  });
  }

  void add(const BatchWork<dim> &work) const override
  {
    // So far, the first system's residual holds the gradient of P.
    std::copy_n(work.residual, dim * n_nodes, work.residual + first);
    for (int axis = 0; axis < dim; ++axis)
      add_along(axis, work);
  }

  std::size_t bytes() const override { return table.size() * sizeof(Node); }

private:
  static constexpr int n_nodes = power(n, dim);
  static constexpr int first = (dim + 1) * n_nodes;

  struct Node
  {
    Pack inverse_jacobian{};
    SmallVector<dim, Pack> flow; ///< through the surfaces of each reference coordinate
  };

  __attribute__((flatten)) void add_along(int axis, const BatchWork<dim> work) const
  {
    const FaceLink *const links = &(*work.links)[0][2 * (dim * work.batch + axis)];
    const OutsideValues<dim, n, dim> lower(links[0].from_field(dim + 1), work.vector);
    const OutsideValues<dim, n, dim> upper(links[1].from_field(dim + 1), work.vector);
    const Node *const nodes = &table[static_cast<std::size_t>(per_batch) * work.batch];
    const int stride = power(n, axis);
#pragma GCC unroll 1
    for (int line = 0; line < n_nodes / n; ++line)
    {
      const int start = line_start(line, axis, n);
      SmallVector<n, Pack> flow;
      for (int k = 0; k < n; ++k)
        flow[k] = nodes[step * (start + k * stride)].flow[axis];
#pragma GCC unroll 1
      for (int d = 0; d < dim; ++d)
      {
        const int offset = first + d * n_nodes + start;
        const SmallVector<n, Pack> u = load<n>(work.fields + offset, stride);
        SmallVector<n, Pack> rate = derivative(u);
        SmallVector<n, Pack> carried;
        for (int k = 0; k < n; ++k)
        {
          rate[k] *= flow[k];
          carried[k] = flow[k] * u[k];
        }
        if (step != 0)
          rate = 0.5 * (rate + derivative(carried));
        rate[0] += derivative.lift() * larger(flow[0], Pack{}) *
                   (u[0] - lower.value(d, line % n, line / n));
        rate[n - 1] += derivative.lift() * larger(-flow[n - 1], Pack{}) *
                       (u[n - 1] - upper.value(d, line % n, line / n));
        for (int k = 0; k < n; ++k)
          work.residual[offset + k * stride] +=
              nodes[step * (start + k * stride)].inverse_jacobian * rate[k];
      }
    }
  }

  int step; ///< It is 0 if all nodes of a cell are alike.
  int per_batch;
  std::vector<Node> table;
  LineDerivative<n> derivative;
};
} // namespace

template <int dim>
std::unique_ptr<LayerTerm<dim>> make_carried_velocity(const TermSetup<dim> &setup)
{
  return with_line_size(setup.layout.n_line_nodes,
                        [&](auto n) -> std::unique_ptr<LayerTerm<dim>>
                        { return std::make_unique<CarriedVelocity<dim, n>>(setup); });
}

template std::unique_ptr<LayerTerm<2>> make_carried_velocity(const TermSetup<2> &);
template std::unique_ptr<LayerTerm<3>> make_carried_velocity(const TermSetup<3> &);
} // namespace anechoic::collocation
