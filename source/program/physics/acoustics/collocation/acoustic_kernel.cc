#include "physics/acoustics/collocation/acoustic_kernel.h"

#include "solvers/collocation/layers/layer_terms.h"

namespace anechoic::collocation
{
template <int dim>
GroupWork<dim> AcousticKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  const auto make_operator =
      setup.group.type.cartesian ? make_cartesian_operator<dim> : make_curved_operator<dim>;
  return {make_operator(setup.layout, setup.group, equations), make_layer_terms(*this, setup)};
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct AcousticKernel);
} // namespace anechoic::collocation
