#pragma once

#include "setup/design/field_sample.h"

#include <limits>

namespace anechoic
{
/// A side, as rays from the sources meet it.
struct SideView
{
  /// How far the side reaches along a tangent, with the images that a wall adds.
  struct Span
  {
    SmallVector<3> tangent;
    double lower = 0;
    double upper = 0;
  };

  SmallVector<3> point; ///< on a flat side; the centre of a round one
  SmallVector<3> normal;
  double radius = 0;
  std::vector<Span> spans; ///< none if all waves come along the normal
  /// Between the walls of a duct; zero if there is none.
  double duct_width = 0;

  SmallVector<3> mach; ///< the flow over the wave speed
  /// How far a wave travels in the run.
  double reach = std::numeric_limits<double>::infinity();

  double distance(const SmallVector<3> &x) const;
};

/// The angles of the wave vector that stand for all, signed if there is a flow along the side.
std::vector<double> ray_angles(const SideView &side);

/// For each of those, the energy that a layer of this @p width could send back into the region,
/// over all that enters it. An oblique ray may leave through the next side's layer instead.
std::vector<double> ray_shares(const SideView &side, const std::vector<WaveSource> &sources,
                               double width);
} // namespace anechoic
