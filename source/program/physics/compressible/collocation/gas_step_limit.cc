#include "physics/compressible/collocation/gas_step_limit.h"

#include "solvers/collocation/time_step.h"

namespace anechoic::compressible
{
using namespace collocation;

template <int dim>
GasStepLimit<dim>::GasStepLimit(const Layout<dim> &cell_layout, const Case &settings)
    : layout(cell_layout), gas(settings)
{
  // Fitted to the stability limits of degrees 1 to 8, with walls.
  constexpr double viscous_factor = 0.11;
  const double diffusivity = std::max(4. / 3 * gas.viscosity, gas.gamma * gas.conductivity);
  for (const Group &group : layout.groups)
    rates.emplace_back(group.n_batches);
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    const CellMetrics<dim> metrics = layout.metrics(cell);
    double thinness = 0;
    double for_sound = 0;
    double for_flow = 0;
    for (int node = 0; node < layout.n_nodes; ++node)
    {
      double squares = 0;
      double sum = 0;
      SmallVector<dim> diagonal;
      for (const SmallVector<dim> &normal : metrics.area_normals(node))
      {
        const SmallVector<dim> gradient = (1 / metrics.jacobian(node)) * normal;
        squares += dot(gradient, gradient);
        sum += norm(gradient);
        diagonal += std::copysign(1., dot(diagonal, gradient)) * gradient;
      }
      thinness = std::max(thinness, squares);
      for_sound = std::max(for_sound, sum);
      for_flow = std::max(for_flow, norm(diagonal));
    }
    const double viscous =
        viscous_factor * diffusivity * std::pow(layout.degree * layout.n_line_nodes, 2) * thinness;
    most_viscous = std::max(most_viscous, viscous);

    const auto [group, batch, lane] = layout.addresses[cell];
    const CellRates own = cell_rates(layout, cell, LinearAcoustics<dim>(1), settings);
    rates[group][batch].per_speed[lane] = own.waves;
    rates[group][batch].flow_share[lane] = for_flow / for_sound;
    rates[group][batch].viscous[lane] = viscous;
    rates[group][batch].layers[lane] = own.layers;
  }
}

template <int dim>
double GasStepLimit<dim>::rate(const Pack *vector, double extra_speed) const
{
  const int n_nodes = layout.n_nodes;
  Pack largest{};
  Pack witness{}; // It takes up any NaN, which larger() would drop.
  for (std::size_t g = 0; g < rates.size(); ++g)
    for (int batch = 0; batch < layout.groups[g].n_batches; ++batch)
    {
      const Group &group = layout.groups[g];
      const Pack *const fields = vector + layout.first_pack(group, batch);
      Pack hottest{};
      Pack thinnest = Pack{} + 1;
      Pack lowest = thinnest;
      Pack fastest{};
      for (int node = 0; node < n_nodes; ++node)
      {
        const Pack fade = group.coefficients[static_cast<std::size_t>(batch) * n_nodes + node];
        const Primitive<dim, Pack> w = gas.primitive(load<dim + 2>(fields + node, n_nodes), fade);
        const Pack density = gas.density(w.excess, fade);
        const Pack pressure = gas.pressure_ratio(w.pressure, fade);
        Pack square{};
        for (int d = 0; d < dim; ++d)
          square += (gas.flow[d] + w.velocity[d]) * (gas.flow[d] + w.velocity[d]);
        witness += pressure;
        hottest = larger(hottest, pressure * (1 / density));
        thinnest = smaller(thinnest, density);
        lowest = smaller(lowest, pressure);
        fastest = larger(fastest, square);
      }
      witness += square_root(smaller(thinnest, lowest));
      const Rates &own = rates[g][batch];
      const Pack speed =
          own.flow_share * (square_root(fastest) + extra_speed) + gas.c * square_root(hottest);
      largest = larger(largest, speed * own.per_speed + own.viscous / thinnest + own.layers);
    }
  double result = 0;
  for (int lane = 0; lane < n_lanes; ++lane)
    result = std::isfinite(witness[lane]) ? std::max(result, largest[lane]) : never;
  return result;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class GasStepLimit);
} // namespace anechoic::compressible
