#include "physics/acoustics/collocation/acoustic_kernel.h"
#include "physics/acoustics/solvers.h"
#include "solvers/collocation/bounded_solver.h"

namespace anechoic::acoustics
{
template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain)
{
  using namespace collocation;
  return std::make_unique<BoundedSolver<AcousticKernel<dim>>>(input, std::move(domain));
}

ANECHOIC_IN_EACH_DIMENSION(make_collocation_solver);
} // namespace anechoic::acoustics
