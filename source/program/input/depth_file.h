#pragma once

#include "input/depth_grid.h"

namespace anechoic
{
/// From a raster, or a table of (x, depth) or (x, y, depth).
DepthGrid read_depth_grid(const std::filesystem::path &file, const Place &place,
                          const MissingValues &missing = {});
} // namespace anechoic
