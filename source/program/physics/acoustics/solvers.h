#pragma once

#include "setup/domain.h"

namespace anechoic::acoustics
{
template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain);

template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain);

/// Finite differences with Runge-Kutta steps.
std::unique_ptr<Solver> make_explicit_solver(const SolverInput &input);

/// Finite differences with SBP in time.
std::unique_ptr<Solver> make_strip_solver(const SolverInput &input);

/// The viscous 1D system, with finite differences or Lobatto elements.
std::unique_ptr<Solver> make_line_solver(const SolverInput &input);
} // namespace anechoic::acoustics
