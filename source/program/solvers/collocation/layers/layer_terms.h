#pragma once

#include "solvers/collocation/layers/simple_term.h"
#include "solvers/collocation/layers/split_term.h"
#include "solvers/collocation/layers/unsplit_term.h"

namespace anechoic::collocation
{
template <typename Kernel, int dim = Kernel::dim>
std::unique_ptr<LayerTerm<dim>> make_pml_term(const Kernel &kernel, const TermSetup<dim> &setup)
{
  switch (setup.layout.mesh.plan.pml_form)
  {
    case PmlForm::split:
      if constexpr (Kernel::couples_two_fields_at_rest)
        if (setup.equations.is_at_rest() && setup.group.type.cartesian)
          return std::make_unique<RestingTerm<dim>>(setup);
      return std::make_unique<MovingTerm<Kernel>>(kernel, setup);
    case PmlForm::unsplit:
      return make_unsplit_term(setup);
    case PmlForm::transported:
      return std::make_unique<MovingTerm<Kernel>>(kernel, setup);
    case PmlForm::lorentz:
      if constexpr (dim == 2 && Kernel::n_fields == 3)
        return make_lorentz_term(setup);
      break;
    case PmlForm::riemann:
      if constexpr (Kernel::has_riemann_pml)
        return kernel.make_riemann_term(setup);
  }
  throw std::logic_error("The rules of this equation admit a PML that its kernel cannot have.");
}

/// The terms of all layers that reach a group. Call this from a file named *_kernel.cc.
template <typename Kernel, int dim = Kernel::dim>
std::vector<std::unique_ptr<LayerTerm<dim>>> make_layer_terms(const Kernel &kernel,
                                                              const TermSetup<dim> &setup)
{
  std::vector<std::unique_ptr<LayerTerm<dim>>> terms;
  if constexpr (dim == 3)
    if (setup.group.type.pml_axes != 0 && setup.layout.mesh.plan.pml_form == PmlForm::unsplit)
      terms.push_back(make_stretched_faces(setup));
  if (setup.group.type.pml_axes != 0)
    terms.push_back(make_pml_term(kernel, setup));
  if (!setup.group.type.higher_order_sides.empty())
  {
    if constexpr (dim > 1 && Kernel::n_fields == dim + 1)
      terms.push_back(make_higher_order_term(setup));
    else
      throw std::logic_error(
          "The rules of this equation admit a layer that its kernel cannot have.");
  }
  for (std::size_t index = 0; index < setup.group.type.simple_layers.size(); ++index)
    terms.push_back(std::make_unique<SimpleTerm<Kernel>>(kernel, setup, index));
  return terms;
}
} // namespace anechoic::collocation
