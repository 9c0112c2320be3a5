#include "solvers/solver.h"

#include "solvers/collocation/collocation_solver.h"

namespace anechoic
{
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  switch (settings.dimension)
  {
    case 1:
      return collocation::make_solver<1>(settings, communicator);
    case 2:
      return collocation::make_solver<2>(settings, communicator);
    default:
      return collocation::make_solver<3>(settings, communicator);
  }
}
} // namespace anechoic
