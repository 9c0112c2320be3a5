#include "physics/acoustics/collocation/acoustic_kernel.h"
#include "physics/acoustics/collocation/medium_kernel.h"
#include "physics/acoustics/collocation/vortex_kernel.h"
#include "physics/acoustics/solvers.h"
#include "solvers/collocation/bounded_solver.h"

namespace anechoic::acoustics
{
template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain)
{
  using namespace collocation;
  if constexpr (dim > 1)
    if (domain.plan.has_vortex_system)
      return std::make_unique<BoundedSolver<VortexKernel<dim>>>(input, std::move(domain));
  if (domain.medium || ((domain.plan.has_unsplit_pml() || input.settings.mesh.is_axisymmetric) &&
                        !input.settings.medium.is_at_rest()))
    return std::make_unique<BoundedSolver<MediumKernel<dim>>>(input, std::move(domain));
  return std::make_unique<BoundedSolver<AcousticKernel<dim>>>(input, std::move(domain));
}

ANECHOIC_IN_EACH_DIMENSION(make_collocation_solver);
} // namespace anechoic::acoustics
