#pragma once

#include "solvers/solver.h"

namespace anechoic::collocation
{
/// Discontinuous spectral elements on Gauss-Lobatto nodes, with upwind fluxes.
template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator);
} // namespace anechoic::collocation
