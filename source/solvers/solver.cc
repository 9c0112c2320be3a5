#include "solvers/solver.h"

#include "solvers/collocation/collocation_solver.h"
#include "solvers/finite_element/finite_element_solver.h"

namespace anechoic
{
namespace
{
template <int dim>
std::unique_ptr<Solver> make_for_method(Case &settings, const Communicator &communicator)
{
  return settings.discretization.has_finite_elements()
             ? finite_element::make_solver<dim>(settings, communicator)
             : collocation::make_solver<dim>(settings, communicator);
}
} // namespace

std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  switch (settings.dimension)
  {
    case 1:
      return make_for_method<1>(settings, communicator);
    case 2:
      return make_for_method<2>(settings, communicator);
    default:
      return make_for_method<3>(settings, communicator);
  }
}
} // namespace anechoic
