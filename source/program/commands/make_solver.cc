#include "commands/make_solver.h"

#include "mesh/box_faces.h"
#include "solvers/collocation/collocation_solver.h"
#include "solvers/collocation/water_solver.h"
#include "solvers/finite_difference/grid_solvers.h"
#include "solvers/finite_element/finite_element_solver.h"
#include "solvers/wave_tank/tank_solver.h"

namespace anechoic
{
namespace
{
template <int dim>
std::unique_ptr<Solver> make_for_method(Case &settings, const Communicator &communicator)
{
  if constexpr (dim > 1)
    if (settings.is_tank())
      return wave_tank::make_solver<dim>(settings, communicator);
  if constexpr (dim < 3)
    if (settings.is_shallow_water() && !settings.discretization.has_finite_elements())
      return collocation::make_water_solver<dim>(settings, communicator);
  communicator.agree([&] { warn_of_data_at_exact_faces<dim>(settings); });
  if (settings.is_on_grid())
    return finite_difference::make_solver<dim>(settings, communicator);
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
