#pragma once

#include "solvers/solver.h"

namespace anechoic::finite_element
{
/// Taylor-Hood elements with implicit time steps, for acoustics and low-Mach flow.
template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator);
} // namespace anechoic::finite_element
