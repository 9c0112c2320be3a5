#pragma once

#include <anechoic/equations/small_vector.h>

#include <array>
#include <limits>
#include <optional>
#include <vector>

namespace anechoic
{
/// The part of the waves' energy that lies near one frequency.
struct SpectralLine
{
  double frequency; ///< The frequency, in cycles per unit time.
  double share;     ///< The line's share of the energy.
  /// Whether the frequency is measured in the frame of the flow, as it is for an initial state.
  bool moves_with_flow = false;
};

/// A place from which waves start. Unused coordinates are zero.
struct WaveSource
{
  SmallVector<3> position;
  double energy; ///< The source's share of the energy.
};

/// The shape of one open side, as rays from the sources meet it.
struct SideView
{
  /// How far the side reaches along a tangent, including the mirror images that walls add.
  struct Span
  {
    SmallVector<3> tangent;
    double lower = 0;
    double upper = 0;
  };

  /// A piece of a convex side.
  struct Facet
  {
    SmallVector<3> centre;
    SmallVector<3> normal; ///< The outward unit normal.
    double size;           ///< Its length in 2D, and its area in 3D.
  };

  SmallVector<3> point;  ///< A point on a flat side, or the centre of a round one.
  SmallVector<3> normal; ///< The outward unit normal of a flat side.
  double radius = 0;     ///< The radius of a round side, and zero for a flat one.
  /// One span for each tangent of a flat side. With none, all waves arrive along the normal.
  std::vector<Span> spans;
  /// The distance between the walls if the side ends a duct, and otherwise zero.
  double duct_width = 0;
  SmallVector<3> mach; ///< The mean flow over the wave speed.
  /// How far a wave travels during the run.
  double reach = std::numeric_limits<double>::infinity();
  /// If a round side is no circle or sphere, these give its shape.
  std::vector<Facet> facets{};

  /// Returns the distance of a point of the region from the side.
  double distance(const SmallVector<3> &x) const;

  /// Returns the outward unit normal where the side is nearest to a point of the region.
  SmallVector<3> normal_near(const SmallVector<3> &x) const;
};

/// The waves that will meet a side.
struct ArrivingWaves
{
  std::vector<SpectralLine> lines;
  std::vector<WaveSource> sources; ///< Their energies must sum to 1.
  /// The highest frequency that the cells at the side carry. Lines above it are left out.
  double highest_frequency = 0;
  /// If given, the worst frequency between these two counts, in place of the lines.
  std::optional<std::array<double, 2>> band{};
  /// If given, the worst angle up to this one counts, in place of the rays. It is in radians.
  std::optional<double> widest_angle{};
};

/// Returns frequencies from one of the @p ends to the other in equal ratios. No ratio exceeds
/// @p largest_ratio, unless that would take more than 40 frequencies.
std::vector<double> frequencies_between(const std::array<double, 2> &ends, double largest_ratio);
} // namespace anechoic
