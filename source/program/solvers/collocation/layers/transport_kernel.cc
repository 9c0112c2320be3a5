#include "solvers/collocation/layers/layer_term.h"

#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/cells/line_derivative.h"

#include <anechoic/absorbers/split_pml.h>

namespace anechoic::collocation
{
namespace
{
template <int dim, int n, int n_fields>
class UpwindTransport final : public Transport<dim>
{
public:
  UpwindTransport(std::vector<SmallVector<dim, Pack>> inverse_cell_sizes,
                  const LinearAcoustics<dim> &acoustics)
      : equations(acoustics), inverse_sizes(std::move(inverse_cell_sizes))
  {
  }

  void add(const BatchWork<dim> &work, int damped_axis, int first_field) const override
  {
    const SmallVector<dim> velocity =
        pml_transport_velocity(equations, unit_vector<dim>(damped_axis));
    const FaceLink *const links = &(*work.links)[1 + damped_axis][2 * dim * work.batch];
    for (int axis = 0; axis < dim; ++axis)
      if (velocity[axis] != 0)
      {
        const bool forward = velocity[axis] > 0;
        add_along(axis, forward, velocity[axis] * inverse_sizes[work.batch][axis],
                  Outside(links[2 * axis + (forward ? 0 : 1)], work.vector),
                  work.fields + first_field * n_nodes, work.residual + first_field * n_nodes);
      }
  }

private:
  using Outside = OutsideValues<dim, n, n_fields>;
  static constexpr int n_nodes = power(n, dim);

  void add_along(int axis, bool forward, const Pack &speed, const Outside &upstream,
                 const Pack *psi, Pack *residual) const
  {
    const int stride = power(n, axis);
    const Pack lift = (forward ? 1 : -1) * derivative.lift() * speed;
#pragma GCC unroll 1
    for (int line = 0; line < n_nodes / n; ++line)
    {
      const int start = line_start(line, axis, n);
      const int inflow = start + (forward ? 0 : (n - 1) * stride);
      add_to(residual + inflow, n_nodes,
             lift * (load<n_fields>(psi + inflow, n_nodes) - upstream(line % n, line / n)));
#pragma GCC unroll 1
      for (int first = start; first < n_fields * n_nodes; first += n_nodes)
        add_to(residual + first, stride, speed * derivative(load<n>(psi + first, stride)));
    }
  }

  LinearAcoustics<dim> equations;
  LineDerivative<n> derivative;
  std::vector<SmallVector<dim, Pack>> inverse_sizes;
};
} // namespace

template <int dim>
std::unique_ptr<Transport<dim>> make_transport(const TermSetup<dim> &setup)
{
  std::vector<SmallVector<dim, Pack>> sizes = inverse_cell_sizes(setup.layout, setup.group);
  return with_line_size(
      setup.layout.n_line_nodes,
      [&](auto n) -> std::unique_ptr<Transport<dim>>
      {
        if (setup.layout.n_flow_fields == dim + 1)
          return std::make_unique<UpwindTransport<dim, n, dim + 1>>(std::move(sizes),
                                                                    setup.equations);
        if (setup.layout.n_flow_fields == dim + 2)
          return std::make_unique<UpwindTransport<dim, n, dim + 2>>(std::move(sizes),
                                                                    setup.equations);
        throw std::logic_error("The transported PML is not built for so many fields.");
      });
}

ANECHOIC_IN_EACH_DIMENSION(make_transport);
} // namespace anechoic::collocation
