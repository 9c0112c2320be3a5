#pragma once

#include "input/case.h"
#include "setup/layers/layer_plan.h"
#include "mesh/coarse_mesh.h"
#include "support/communicator.h"

namespace anechoic
{
/// The user's region with its layers. Every rank holds it, so it is kept as coarse as it can be.
template <int dim>
struct Domain
{
  CoarseMesh<dim> mesh;
  LayerPlan<dim> plan;
};

/// Writes the layers that it chooses back into @p settings.
template <int dim>
Domain<dim> make_domain(Case &settings, const Communicator &communicator);

/// Refuses so many cells if their unknowns cannot fit; see require_memory().
void require_memory_for_cells(double n_cells, const Case &settings,
                              const Communicator &communicator);

/// The key that the mesh comes from.
Place mesh_place(const Case &settings);

/// The key to blame for its size.
Place size_place(const Case &settings);
} // namespace anechoic
