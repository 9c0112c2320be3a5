#include "input/far_system.h"
#include "physics/acoustics/solvers.h"
#include "solvers/finite_element/finite_element_solver.h"

namespace anechoic::acoustics
{
template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain)
{
  return make_started<finite_element::FiniteElementSolver<dim>>(input, std::move(domain),
                                                                far_system_of<dim>(input.settings));
}

ANECHOIC_IN_EACH_DIMENSION(make_finite_element_solver);
} // namespace anechoic::acoustics
