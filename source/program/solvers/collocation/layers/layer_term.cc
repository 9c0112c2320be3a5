#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
std::unique_ptr<LayerTerm<dim>> make_pml_term(const TermSetup<dim> &setup)
{
  const PmlForm form = setup.layout.mesh.plan.pml_form;
  if constexpr (dim == 2)
    if (form == PmlForm::lorentz)
      return make_lorentz_term(setup);
  if constexpr (dim > 1)
    if (form == PmlForm::unsplit)
      return make_unsplit_term(setup);
  return make_split_term(setup);
}
} // namespace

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

template <int dim>
std::vector<std::unique_ptr<LayerTerm<dim>>> make_layer_terms(const TermSetup<dim> &setup)
{
  std::vector<std::unique_ptr<LayerTerm<dim>>> terms;
  if (setup.group.type.pml_axes != 0)
    terms.push_back(make_pml_term(setup));
  if constexpr (dim > 1)
    if (!setup.group.type.higher_order_sides.empty())
      terms.push_back(make_higher_order_term(setup));
  for (std::size_t index = 0; index < setup.group.type.simple_layers.size(); ++index)
    terms.push_back(make_simple_term(setup, index));
  return terms;
}

template struct TermSetup<1>;
template struct TermSetup<2>;
template struct TermSetup<3>;
template std::vector<std::unique_ptr<LayerTerm<1>>> make_layer_terms(const TermSetup<1> &);
template std::vector<std::unique_ptr<LayerTerm<2>>> make_layer_terms(const TermSetup<2> &);
template std::vector<std::unique_ptr<LayerTerm<3>>> make_layer_terms(const TermSetup<3> &);
} // namespace anechoic::collocation
