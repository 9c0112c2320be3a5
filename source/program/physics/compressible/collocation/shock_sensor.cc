#include "physics/compressible/collocation/shock_sensor.h"

#include <cmath>

namespace anechoic::compressible
{
using namespace collocation;

template <int dim>
ShockSensor<dim>::ShockSensor(const Layout<dim> &cell_layout, const Case &settings)
    : layout(cell_layout), gas(settings)
{
  // A front that passes takes each mode through zero, but not two at once.
  const LobattoBasis &basis = lobatto_basis(layout.degree);
  for (int mode = layout.degree; mode >= (layout.degree > 4 ? layout.degree - 1 : layout.degree);
       --mode)
  {
    std::vector<double> &filter = filters.emplace_back(basis.size());
    double square = 0;
    for (int k = 0; k < basis.size(); ++k)
    {
      const double value = std::legendre(mode, std::clamp(2 * basis.nodes[k] - 1, -1., 1.));
      filter[k] = basis.weights[k] * value;
      square += filter[k] * value;
    }
    for (double &entry : filter)
      entry /= square;
  }
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    const auto &neighbours = layout.mesh.cells[cell].neighbours;
    is_watched.push_back(std::none_of(neighbours.begin(), neighbours.end(),
                                      [&](const Neighbour &neighbour)
                                      {
                                        return neighbour.boundary != no_boundary &&
                                               settings.boundaries[neighbour.boundary].condition ==
                                                   Condition::no_slip;
                                      }));
  }
}

template <int dim>
Pack ShockSensor<dim>::roughness(const std::vector<Pack> &values, int start, int stride) const
{
  Pack square{};
  for (const std::vector<double> &filter : filters)
  {
    Pack amplitude{};
    for (int k = 0; k < layout.n_line_nodes; ++k)
      amplitude += filter[k] * values[start + k * stride];
    square += amplitude * amplitude;
  }
  return square;
}

template <int dim>
typename ShockSensor<dim>::Front ShockSensor<dim>::steepest(const Pack *vector) const
{
  const int n = layout.n_line_nodes;
  const int n_nodes = layout.n_nodes;
  Front front;
  std::vector<Pack> values(static_cast<std::size_t>(dim + 1) * n_nodes);
  for (const Group &group : layout.groups)
    for (int batch = 0; batch < group.n_batches && !group.type.in_layer(); ++batch)
    {
      Pack square_of_mach{};
      Pack square_of_swirl{};
      for (int node = 0; node < n_nodes; ++node)
      {
        const Primitive<dim, Pack> w = gas.primitive(
            load<dim + 2>(vector + layout.first_pack(group, batch) + node, n_nodes), Pack{} + 1);
        for (int field = 0; field <= dim; ++field)
          values[field * n_nodes + node] = field < dim ? w.velocity[field] : w.pressure;
        square_of_swirl = larger(square_of_swirl, dot(w.velocity, w.velocity));
        const SmallVector<dim, Pack> u = gas.inverse_c * (w.velocity + (Pack{} + 1) * gas.flow);
        square_of_mach = larger(square_of_mach, dot(u, u) * gas.density(w.excess, Pack{} + 1) /
                                                    gas.pressure_ratio(w.pressure, Pack{} + 1));
      }
      Pack largest{};
      Pack of_velocity{};
      Pack of_pressure{};
      for (int axis = 0; axis < dim; ++axis)
        for (int line = 0; line < n_nodes / n; ++line)
        {
          const int start = line_start(line, axis, n);
          for (int d = 0; d < dim; ++d)
            of_velocity += roughness(values, d * n_nodes + start, power(n, axis));
          const Pack own = roughness(values, dim * n_nodes + start, power(n, axis));
          of_pressure += own;
          largest = larger(largest, own);
        }
      // In sound, the two are about as rough.
      largest = smaller(of_pressure, of_velocity) > 0.3 * larger(of_pressure, of_velocity) ? largest
                                                                                           : Pack{};
      for (int lane = 0; lane < n_lanes; ++lane)
      {
        front.mach = std::max(front.mach, std::sqrt(square_of_mach[lane]));
        front.swirl = std::max(front.swirl, std::sqrt(square_of_swirl[lane]) * gas.inverse_c);
        if (const double size = std::sqrt(largest[lane]) * gas.inverse_c;
            size > front.size && is_watched[group.cell(batch, lane)])
          front = {size, group.cell(batch, lane), front.mach, front.swirl};
      }
    }
  return front;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class ShockSensor);
} // namespace anechoic::compressible
