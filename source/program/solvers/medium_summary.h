#pragma once

#include "setup/local_mesh.h"
#include "solvers/solver.h"

namespace anechoic
{
/// What a solver needs to know of the medium in its owned cells, whether it varies or not.
template <int dim>
struct MediumSummary
{
  /// Warns of a jump inside a cell, and describes the medium in the @p facts. All ranks call this
  /// together.
  MediumSummary(const LocalMesh<dim> &mesh, const SolverInput &input, SolverFacts &facts);

  /// Waves that are no slower in any direction than those of the cell.
  const LinearAcoustics<dim> &fastest_in(int cell) const
  {
    return fastest[fastest.size() == 1 ? 0 : cell];
  }

  /// The most by which the medium changes the energy norm of any data, on any rank.
  double contrast = 1;

private:
  std::vector<LinearAcoustics<dim>> fastest;
};
} // namespace anechoic
