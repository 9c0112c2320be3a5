#pragma once

#include <anechoic/grid/layers.h>

#include <map>

namespace anechoic
{
/// What grow_layers() does in 1D, once it has checked its arguments. The active cells become the
/// coarse mesh.
Layers<1> grow_line(dealii::Triangulation<1> &triangulation,
                    const std::map<dealii::types::boundary_id, Absorber> &absorbers);
} // namespace anechoic
