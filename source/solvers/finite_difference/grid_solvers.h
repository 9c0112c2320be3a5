#pragma once

#include "solvers/solver.h"

/// @file
/// The solvers that work on a box with SBP operators. They are serial: under MPI every rank does
/// the same work, and the root reports it.

namespace anechoic::finite_difference
{
template <int dim>
std::unique_ptr<Solver> make_explicit_solver(Case &settings, const Communicator &communicator);

/// With SBP in time.
std::unique_ptr<Solver> make_strip_solver(Case &settings, const Communicator &communicator);

/// For the viscous 1D system, with finite differences or Lobatto elements.
std::unique_ptr<Solver> make_line_solver(Case &settings, const Communicator &communicator);

template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  if (communicator.size() > 1)
    settings.warn(settings.place("Discretization/Method"),
                  "this solver is serial, so further ranks gain nothing.");
  if (settings.is_viscous_line())
    return make_line_solver(settings, communicator);
  return settings.discretization.is_sbp_in_time()
             ? make_strip_solver(settings, communicator)
             : make_explicit_solver<dim>(settings, communicator);
}
} // namespace anechoic::finite_difference
