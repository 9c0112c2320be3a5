#pragma once

#include "output/report/chart.h"
#include "output/report/raster.h"

namespace anechoic
{
/// The cells, with the layers shaded and the probes numbered.
Chart domain_picture(const Raster &raster, const std::vector<Raster::Pixel> &pixels,
                     const Case &settings);

/// The field, with colours that span its own range.
Chart field_picture(const Raster &raster, const std::vector<Raster::Pixel> &pixels, double time,
                    const Case &settings);

/// The speed in colours, with arrows for the velocity in the plane.
/// @param components the pixels of each
Chart velocity_picture(const Raster &raster,
                       const std::vector<std::vector<Raster::Pixel>> &components, double time);
} // namespace anechoic
