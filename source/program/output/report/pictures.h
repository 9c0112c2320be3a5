#pragma once

#include "output/checkpoint/manifest.h"
#include "output/report/chart.h"
#include "output/report/raster.h"

namespace anechoic
{
/// The cells, with the layers shaded and the probes numbered.
Chart domain_picture(const Raster &raster, const std::vector<Raster::Pixel> &pixels,
                     const Case &settings);

/// The field at one time, drawn with colours that span its own range. In 1D it is a whole figure.
FilmFrame field_frame(const Raster &raster, const std::vector<Raster::Pixel> &pixels, double time,
                      const Case &settings);

/// The figure of such a frame.
std::string frame_html(const Raster &raster, const FilmFrame &drawn, const Case &settings);

/// Those @p frames in turn.
Chart animation(const Raster &raster, const std::vector<FilmFrame> &frames, const Case &settings);

/// Values outside the layers, with colours from the least to the largest.
/// @param span if given, the colours reach no further than this below the largest value
Chart map_picture(const Raster &raster, const std::vector<Raster::Pixel> &pixels,
                  const std::string &caption, const std::string &label, std::optional<double> span,
                  const Case &settings);

/// The speed in colours, with arrows for the velocity in the plane.
/// @param components the pixels of each
Chart velocity_picture(const Raster &raster,
                       const std::vector<std::vector<Raster::Pixel>> &components, double time);
} // namespace anechoic
