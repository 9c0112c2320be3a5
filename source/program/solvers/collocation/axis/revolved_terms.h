#pragma once

#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
/// Turns the divergence of the operator at rest into that of an axisymmetric field. It must precede
/// FluxRates.
std::unique_ptr<LayerTerm<2>> make_revolved_divergence(const TermSetup<2> &setup);

/// Stretches the radius in an unsplit PML. Its two fields follow the PML's own. It must precede
/// FluxRates too.
std::unique_ptr<LayerTerm<2>> make_stretched_radius(const TermSetup<2> &setup);

/// Puts those terms first in the @p work of a group, if the mesh is axisymmetric.
template <int dim>
void revolve([[maybe_unused]] GroupWork<dim> &work, [[maybe_unused]] const TermSetup<dim> &setup)
{
  if constexpr (dim == 2)
  {
    if (setup.layout.mesh.is_axisymmetric)
      work.terms.insert(work.terms.begin(), make_revolved_divergence(setup));
    if (setup.layout.mesh.is_axisymmetric && setup.group.type.pml_axes != 0)
      work.terms.insert(work.terms.begin(), make_stretched_radius(setup));
  }
}
} // namespace anechoic::collocation
