#pragma once

#include "input/depth_grid.h"

/// @file
/// Depths as rows of equal cells. Each function takes the @p file's place for its messages.

namespace anechoic
{
/// The size and position of a raster along one axis.
struct RasterAxis
{
  double count;
  double first_centre;
  double spacing; ///< Negative if the coordinate falls.
};

/// @param values row by row, with NaN for gaps
DepthGrid raster_grid(const std::array<RasterAxis, 2> &axes, const std::vector<double> &values,
                      const Place &file);

/// An ESRI ASCII grid, or a topography file of GeoClaw's type 2 or 3.
bool is_text_raster(const std::vector<std::string> &lines);
DepthGrid read_text_raster(const std::vector<std::string> &lines, const Place &file);

/// Reads a GeoTIFF or NetCDF file through GDAL's programs. Empty if the file is neither.
std::optional<DepthGrid> read_binary_raster(const std::filesystem::path &path, const Place &file);
} // namespace anechoic
