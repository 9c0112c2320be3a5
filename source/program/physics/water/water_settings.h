#pragma once

#include "input/case.h"

namespace anechoic
{
class Bathymetry;

/// The keys that shallow water and the tank share.
struct WaterSettings
{
  double gravity = 9.81;
  std::string depth = "1";
  std::filesystem::path depth_file;
  double depth_scale = 1;
  std::string manning = "0";
  MissingValues missing_depths;
  std::optional<std::vector<int>> reflection_gauges;
  std::optional<int> reflection_periods;

  /// What the three keys of the depth describe.
  std::shared_ptr<const Bathymetry> bed;
  /// The plan of shallow water sets this to the depth at the open faces.
  double reference_depth = 1;
  double region_size = 0; ///< And this to the longest edge of the region.
};

inline const WaterSettings &water_of(const Case &settings)
{
  return settings.own.get<WaterSettings>();
}
} // namespace anechoic
