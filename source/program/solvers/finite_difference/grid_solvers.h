#pragma once

#include "setup/domain.h"
#include "mesh/box_faces.h"
#include "solvers/solver.h"
#include "support/memory.h"

#include <fmt/format.h>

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
  double n_cells = 1;
  for (int axis = 0; axis < dim; ++axis)
    n_cells *= box_cells(settings, axis);
  const auto require = [&](double bytes)
  {
    communicator.agree(
        [&] { require_memory(bytes, fmt::format("{:.3g} cells", n_cells), size_place(settings)); });
  };

  // The line's solver has a band matrix from the start; the strip's large arrays come with its
  // first step.
  const int n_nodes = settings.discretization.degree.value_or(0) + 1;
  require(n_cells * settings.n_fields() *
          (settings.is_viscous_line() ? 100. * n_nodes * n_nodes : 32));
  std::unique_ptr<Solver> solver = settings.is_viscous_line()
                                       ? make_line_solver(settings, communicator)
                                   : settings.discretization.is_sbp_in_time()
                                       ? make_strip_solver(settings, communicator)
                                       : make_explicit_solver<dim>(settings, communicator);
  require(solver->facts().bytes);
  return solver;
}
} // namespace anechoic::finite_difference
