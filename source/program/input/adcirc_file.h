#pragma once

#include <anechoic/equations/small_vector.h>

#include <array>
#include <filesystem>
#include <optional>
#include <vector>

namespace anechoic
{
/// A grid file of ADCIRC, usually named fort.14. Its nodes are numbered from 0 here.
struct AdcircFile
{
  std::vector<SmallVector<3>> nodes; ///< x, y and the depth
  std::vector<std::array<std::size_t, 3>> triangles;
  /// The nodes of each part of the boundary.
  std::vector<std::vector<std::size_t>> open_boundaries;
  std::vector<std::vector<std::size_t>> land_boundaries;
};

/// Empty if the @p file is of another kind. Throws BadValue.
std::optional<AdcircFile> adcirc_file_at(const std::filesystem::path &file);
} // namespace anechoic
