#pragma once

#include "input/expression.h"
#include "physics/shallow_water/rivers.h"
#include "physics/shallow_water/water_model.h"
#include "solvers/collocation/layers/layer_term.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic::collocation
{
/// Of positive numbers. The guess from the bits is good to 4 %, and each step squares the error.
inline Pack inverse_cube_root(const Pack &x)
{
  Pack y = reinterpret_cast<Pack>(0x553ef0ff289dd796 - reinterpret_cast<Lanes>(x) / 3);
  for (int step = 0; step < 4; ++step)
    y *= (4 - x * y * y * y) * (1. / 3);
  return y;
}

/// For each batch and node of a group, g n^2 over the power 4/3 of the reference depth.
template <int dim>
std::vector<Pack> friction_factors(const Layout<dim> &layout, const Group &group,
                                   const Case &settings)
{
  const WaterSettings &water = water_of(settings);
  const Place place = settings.place("Medium/Manning");
  const Expression manning(water.manning, place);
  const LinearAcoustics<dim> waves = small_waves_of<dim>(settings);
  return TermSetup<dim>{layout, group, waves, settings}.template tabulate<Pack>(
      [&](Pack &factor, int lane, const LocalCell<dim> & /*cell*/, const SmallVector<dim> &x)
      {
        const double n = manning.finite_value(x, 0);
        if (n < 0)
          throw input_error(place,
                            fmt::format("is {:g} at {}. Keep it at 0 or more.", n, point_text(x)));
        factor[lane] = water.gravity * n * n / std::pow(water.reference_depth, 4. / 3);
      });
}

/// Manning's law: the bed takes g n^2 |u| u / h^(1/3) from the discharge.
template <int dim>
class BedFriction final : public LayerTerm<dim>
{
public:
  BedFriction(const ShallowWater<dim> &equations, const TermSetup<dim> &setup)
      : water(equations), n_nodes(setup.layout.n_nodes), depths(setup.group.coefficients.data()),
        factors(friction_factors(setup.layout, setup.group, setup.settings))
  {
  }

  __attribute__((flatten)) void add(const BatchWork<dim> &work) const override
  {
    const int n = n_nodes;
    const std::size_t first = static_cast<std::size_t>(n) * work.batch;
    for (int node = 0; node < n; ++node)
    {
      const Pack root = inverse_cube_root(
          water.depth(load<dim + 1>(work.fields + node, n), depths[first + node]));
      const SmallVector<dim, Pack> velocity =
          (root * root * root) * load<dim>(work.fields + node, n) + (Pack{} + 1) * water.current;
      add_to(work.residual + node, n,
             (factors[first + node] * root * square_root(dot(velocity, velocity))) * velocity);
    }
  }

  std::size_t bytes() const override { return factors.size() * sizeof(Pack); }

private:
  ShallowWater<dim> water;
  int n_nodes;
  const Pack *depths;
  std::vector<Pack> factors;
};
} // namespace anechoic::collocation
