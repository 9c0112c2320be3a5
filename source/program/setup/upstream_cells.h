#pragma once

#include "setup/local_mesh.h"

namespace anechoic
{
/// Sets LocalCell::is_upstream, on every rank. Those are the layers behind the faces through which
/// the @p flow enters the region, and all layers from which it enters those in turn.
template <int dim>
void mark_upstream_cells(LocalMesh<dim> &mesh, const SmallVector<dim> &flow,
                         const Communicator &communicator);
} // namespace anechoic
