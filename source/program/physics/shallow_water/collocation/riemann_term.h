#pragma once

#include "physics/shallow_water/water_model.h"
#include "solvers/collocation/layers/split_term.h"

#include <anechoic/absorbers/riemann_pml.h>

namespace anechoic::collocation
{
/// The library's split PML in Riemann variables. Depths are in units of the reference depth.
template <int dim>
class RiemannTerm final : public SplitTerm<dim, dim + 1>
{
public:
  RiemannTerm(const ShallowWater<dim> &equations, const TermSetup<dim> &setup)
      : SplitTerm<dim, dim + 1>(setup), water(equations), depths(setup.group.coefficients.data()),
        shifts(time_shifts_of(setup))
  {
  }

  __attribute__((flatten)) void add(const BatchWork<dim> &work) const override
  {
    const int n = this->n_nodes;
    const Pack *const still = depths + static_cast<std::size_t>(work.batch) * n;
    const SmallVector<dim, Pack> *const sigma = this->rates_of(work.batch);
    for (int node = 0; node < n; ++node)
    {
      const Pack depth = water.depth(load<dim + 1>(work.fields + node, n), still[node]);
      const RiemannWater<dim, Pack> here{(1 / depth) * load<dim>(work.fields + node, n), depth,
                                         water.c * square_root(depth),
                                         water.c * square_root(still[node])};
      for (int axis = 0; axis < dim; ++axis)
      {
        if (!this->type.damps(axis))
          continue;
        const int auxiliary = this->first_field(axis) * n + node;
        AcousticState<dim, Pack> share = take<dim + 1>(work.axis_shares[axis] + node, n);
        share[dim] *= water.inverse_c;
        auto terms =
            here.pml_terms(share, load<dim + 1>(work.fields + auxiliary, n), sigma[node][axis],
                           Pack{} + this->alpha, shifts[work.batch][axis], water.current);
        terms.stretched_derivative[dim] *= water.c;
        add_to(work.residual + node, n, terms.stretched_derivative);
        add_to(work.residual + auxiliary, n, -terms.auxiliary_rate);
      }
    }
  }

private:
  ShallowWater<dim> water;
  const Pack *depths;
  std::vector<std::array<SmallVector<dim, Pack>, dim>> shifts;
};
} // namespace anechoic::collocation
