#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
template <int dim>
std::vector<SmallVector<dim, Pack>> TermSetup<dim>::rates_along_axes() const
{
  const LocalCell<dim> *known_cell = nullptr;
  std::vector<std::pair<int, int>> sides_and_axes;
  return tabulate<SmallVector<dim, Pack>>(
      [&](SmallVector<dim, Pack> &sigma, int lane, const LocalCell<dim> &cell,
          const SmallVector<dim> &x)
      {
        if (known_cell != &cell)
        {
          known_cell = &cell;
          sides_and_axes.clear();
          for (const int side : cell.layers)
            if (layer(side).kind == LayerModel::pml)
              sides_and_axes.emplace_back(side, layout.axis_along(cell, layer(side)));
        }
        for (const auto &[side, axis] : sides_and_axes)
          sigma[axis][lane] += rate(side, x);
      });
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct TermSetup);
} // namespace anechoic::collocation
