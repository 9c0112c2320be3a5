#pragma once

#include "setup/local_mesh.h"
#include "solvers/solver.h"

namespace anechoic
{
/// Warns of a source that the region's nodes miss. All ranks call this together.
template <int dim>
void warn_of_unseen_sources(const LocalMesh<dim> &mesh, const SolverInput &input);
} // namespace anechoic
