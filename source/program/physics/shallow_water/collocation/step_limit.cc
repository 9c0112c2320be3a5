#include "physics/shallow_water/collocation/step_limit.h"

#include "physics/shallow_water/collocation/bed_friction.h"
#include "solvers/collocation/time_step.h"

namespace anechoic::collocation
{
template <int dim>
StepLimit<dim>::StepLimit(const Layout<dim> &cell_layout, const Case &settings)
    : layout(cell_layout), water(settings)
{
  for (const Group &group : layout.groups)
    rates.emplace_back(group.n_batches);
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
  {
    const auto [group, batch, lane] = layout.addresses[cell];
    const CellRates own = cell_rates(layout, cell, LinearAcoustics<dim>(1), settings);
    rates[group][batch].per_speed[lane] = own.waves;
    rates[group][batch].layers[lane] = own.layers;
  }
  for (std::size_t g = 0; g < rates.size() && shallow_water::has_friction(settings); ++g)
    if (!layout.groups[g].type.in_layer())
    {
      const std::vector<Pack> factors = friction_factors(layout, layout.groups[g], settings);
      for (std::size_t i = 0; i < factors.size(); ++i)
        rates[g][i / layout.n_nodes].friction =
            larger(rates[g][i / layout.n_nodes].friction, factors[i]);
    }
}

template <int dim>
double StepLimit<dim>::rate(const Pack *vector, double extra_speed) const
{
  Pack largest{};
  Pack witness{}; // takes up any NaN, which larger() would drop
  for (std::size_t g = 0; g < rates.size(); ++g)
  {
    const Group &group = layout.groups[g];
    const Pack *still = group.coefficients.data();
    for (int batch = 0; batch < group.n_batches; ++batch)
    {
      Pack deepest{};
      Pack shallowest = Pack{} + 1;
      SmallVector<dim, Pack> fastest;
      for (int node = 0; node < layout.n_nodes; ++node, ++still)
      {
        const AcousticState<dim, Pack> q =
            load<dim + 1>(vector + layout.first_pack(group, batch) + node, layout.n_nodes);
        const Pack depth = water.depth(q, *still);
        const AcousticState<dim, Pack> deviation = water.deviation(q, *still);
        witness += dot(deviation, deviation);
        deepest = larger(deepest, depth);
        shallowest = smaller(shallowest, depth);
        for (int d = 0; d < dim; ++d)
          fastest[d] = larger(fastest[d], absolute(water.current[d] + deviation[d]));
      }
      witness += square_root(shallowest);
      const Pack speed =
          square_root(dot(fastest, fastest)) + water.c * square_root(deepest) + extra_speed;
      Pack sum = speed * rates[g][batch].per_speed + rates[g][batch].layers;
      if (any_positive(rates[g][batch].friction))
        sum += 2 / safe_damping_limit * rates[g][batch].friction *
               (square_root(dot(fastest, fastest)) + extra_speed) * inverse_cube_root(shallowest) /
               shallowest;
      largest = larger(largest, sum);
    }
  }
  double result = 0;
  for (int lane = 0; lane < n_lanes; ++lane)
  {
    if (!std::isfinite(witness[lane]))
      return never;
    result = std::max(result, largest[lane]);
  }
  return result + extra_rate;
}

template class StepLimit<1>;
template class StepLimit<2>;
} // namespace anechoic::collocation
