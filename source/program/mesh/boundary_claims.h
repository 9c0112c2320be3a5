#pragma once

#include "input/case.h"
#include "mesh/coarse_mesh.h"

namespace anechoic
{
/// Labels every boundary face as periodic, or with the one boundary of the case that claims it.
/// In any mesh, xmin, xmax and so on name the faces on its bounding box, unless the mesh has such
/// names of its own.
template <int dim>
void claim_faces(Region<dim> &region, const Case &settings, Warnings &warnings);
} // namespace anechoic
