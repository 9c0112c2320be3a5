#pragma once

#include "setup/domain.h"

namespace anechoic::relaxing_medium
{
/// Sound in a medium whose speed is a(x) c at a uniform impedance, and whose pressure exchanges
/// with a memory M at the rate r:
///
///     du/dt + a c grad P = 0,     dP/dt + a c div u = r (M - P),     dM/dt = r (P - M).
///
/// It is the worked example of a new equation: it has keys of its own, a further field and a
/// coefficient. To add it to the program, copy this folder into source/program/physics/.
struct Settings
{
  std::string speed_ratio = "1";
  double memory_rate = 0;
};

std::unique_ptr<Solver> make_solver(const SolverInput &input, Domain<2> domain);
} // namespace anechoic::relaxing_medium
