#include "relaxing_kernel.h"

#include "solvers/collocation/bounded_solver.h"

namespace anechoic::relaxing_medium
{
std::unique_ptr<Solver> make_solver(const SolverInput &input, Domain<2> domain)
{
  return std::make_unique<collocation::BoundedSolver<Kernel>>(input, std::move(domain));
}
} // namespace anechoic::relaxing_medium
