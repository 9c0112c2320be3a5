#pragma once

#include "input/adcirc_file.h"
#include "support/nearest_points.h"

#include <optional>

namespace anechoic
{
/// Depths at the nodes of a mesh of triangles.
class TriangleBed
{
public:
  explicit TriangleBed(AdcircFile file);

  /// Linear in each triangle, and continued a little beyond the outermost ones. Empty further out.
  std::optional<double> operator()(const SmallVector<2> &x) const;

private:
  AdcircFile mesh;
  NearestPoints centres;
};
} // namespace anechoic
