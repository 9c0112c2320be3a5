#include "physics/acoustics/collocation/acoustic_kernel.h"

#include "solvers/collocation/axis/revolved_terms.h"
#include "solvers/collocation/layers/layer_terms.h"
#include "solvers/collocation/sound/acoustic_operator.h"

namespace anechoic::collocation
{
template <int dim>
GroupWork<dim> AcousticKernel<dim>::make_work(const TermSetup<dim> &setup) const
{
  GroupWork<dim> work{make_acoustic_operator(setup.layout, setup.group, equations),
                      make_layer_terms(*this, setup)};
  revolve(work, setup);
  return work;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(struct AcousticKernel);
} // namespace anechoic::collocation
