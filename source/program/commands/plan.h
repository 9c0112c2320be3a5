#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// What set-up has made of a request.
struct Plan
{
  Case settings; ///< A copy of the request, with each choice in place of its `auto`.
  std::unique_ptr<Solver> solver; ///< In its initial state.
};

/// Lays out the mesh and the layers, and builds the solver. The times are left to resolve_times().
/// All ranks call this together.
Plan make_plan(const Case &request, const Communicator &communicator, Warnings &warnings);
} // namespace anechoic
