#pragma once

#include "input/equation.h"

namespace anechoic::wave_equation
{
struct WaveSettings
{
  std::string initial_rate;
};

std::unique_ptr<Solver> make_difference_solver(const SolverInput &input);
} // namespace anechoic::wave_equation
