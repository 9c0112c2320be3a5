#pragma once

#include "input/expression.h"
#include "physics/free_surface/layout/tank_settings.h"
#include "support/nearest_points.h"

namespace anechoic::wave_tank
{
/// The water at the start of a two-phase run. The user's Level set or Elevation need only have the
/// right sign, since the distance from its surface is found by search.
class InitialSurface
{
public:
  /// Looks for the surface between two horizontal corners, from the depth @p deepest up to @p top.
  /// Throws an input error if there is none.
  InitialSurface(const Case &settings, const Site &lower, const Site &upper, double deepest,
                 double top);

  /// Positive in water. Beyond the corners, the shape continues as it is at the nearest edge.
  double signed_distance(SmallVector<3> x) const;

  double lowest = never;
  double highest = -never;
  /// Whether the surface has a vertical face, an overhang, or meets the bed.
  bool is_violent = false;

private:
  bool is_wet(const SmallVector<3> &x) const;
  void sample(double top);

  /// The distance along a unit vector to a point of the surface within @p reach.
  double crossing(const SmallVector<3> &x, const SmallVector<3> &direction, double reach) const;

  int vertical;
  bool has_level_set;
  Place place;
  Expression formula;
  SmallVector<3> corner;
  SmallVector<3> far_corner;
  /// The samples in air, and those in water, that lie next to the surface.
  std::array<std::vector<SmallVector<3>>, 2> shores;
  std::array<std::unique_ptr<NearestPoints>, 2> searches;
};
} // namespace anechoic::wave_tank
