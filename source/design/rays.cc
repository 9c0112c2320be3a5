#include "rays.h"

#include <algorithm>
#include <numeric>

namespace anechoic
{
namespace
{
/// In degrees at rest. They crowd towards grazing, where the reflection changes fastest.
constexpr std::array edges{0.,  14., 24., 33., 41., 49.,  56., 62.,
                           68., 73., 78., 82., 85., 87.5, 89., 90.};
constexpr int n_bins = edges.size() - 1;

SmallVector<3> mach_along(const SideView &side)
{
  return side.mach - dot(side.mach, side.normal) * side.normal;
}

bool is_signed(const SideView &side)
{
  return norm(mach_along(side)) > 1e-6;
}

double angle_in(const SideView &side, int bin, double part)
{
  const double grazing = std::acos(std::clamp(-dot(side.mach, side.normal), -0.99, 0.99));
  return (edges[bin] + part * (edges[bin + 1] - edges[bin])) / 90 * grazing;
}

std::vector<SmallVector<3>> tangents_of(const SideView &side)
{
  if (side.spans.size() == 1)
    return {side.spans[0].tangent, -side.spans[0].tangent};
  std::vector<SmallVector<3>> tangents;
  for (int i = 0; i < 12; ++i)
  {
    const double azimuth = M_PI * (i + 0.5) / 6;
    tangents.push_back(std::cos(azimuth) * side.spans[0].tangent +
                       std::sin(azimuth) * side.spans[1].tangent);
  }
  return tangents;
}

/// Whether a ray from @p x is still beside the side once it has come so far along the normal.
bool stays_beside(const SideView &side, const SmallVector<3> &x, const SmallVector<3> &velocity,
                  double distance)
{
  const SmallVector<3> end = x + (distance / dot(velocity, side.normal)) * velocity;
  return std::all_of(side.spans.begin(), side.spans.end(),
                     [&](const SideView::Span &span)
                     {
                       const double place = dot(end, span.tangent);
                       return place >= span.lower && place <= span.upper;
                     });
}

/// A curved front echoes as an oblique plane one does, so no ray counts as nearer the normal than
/// 45 degrees.
std::size_t bin_on_round_side(double sine)
{
  const double degrees = std::asin(std::clamp(sine, M_SQRT1_2, 0.99)) * 180 / M_PI;
  return std::upper_bound(edges.begin(), edges.end(), degrees) - edges.begin() - 1;
}

std::vector<double> shares_on_circle(const SideView &side, const std::vector<WaveSource> &sources)
{
  std::vector<double> shares(ray_angles(side).size());
  constexpr int n_directions = 16;
  for (const auto &[x, energy] : sources)
    for (int i = 0; i < n_directions; ++i)
    {
      const double sine =
          norm(x - side.point) / side.radius * std::sin(M_PI / 2 * (i + 0.5) / n_directions);
      shares[bin_on_round_side(sine)] += energy / n_directions;
    }
  return shares;
}

/// Each facet takes the angle that it subtends at a source.
std::vector<double> shares_on_facets(const SideView &side, const std::vector<WaveSource> &sources)
{
  const bool is_surface =
      std::any_of(side.facets.begin(), side.facets.end(),
                  [](const SideView::Facet &facet) { return facet.normal[2] != 0; });
  std::vector<double> shares(ray_angles(side).size());
  for (const auto &[x, energy] : sources)
  {
    std::vector<double> own(shares.size());
    for (const SideView::Facet &facet : side.facets)
    {
      const double distance = std::max(norm(facet.centre - x), 1e-3 * side.radius);
      const double cosine = std::clamp(dot(facet.centre - x, facet.normal) / distance, 1e-3, 1.);
      own[bin_on_round_side(std::sqrt(1 - cosine * cosine))] +=
          facet.size * cosine / (is_surface ? distance * distance : distance);
    }
    const double total = std::accumulate(own.begin(), own.end(), 0.);
    for (std::size_t bin = 0; bin < shares.size(); ++bin)
      shares[bin] += energy * own[bin] / total;
  }
  return shares;
}

const SideView::Facet &nearest_facet(const SideView &side, const SmallVector<3> &x)
{
  return *std::min_element(side.facets.begin(), side.facets.end(),
                           [&](const SideView::Facet &a, const SideView::Facet &b)
                           { return dot(a.centre - x, a.normal) < dot(b.centre - x, b.normal); });
}
} // namespace

double SideView::distance(const SmallVector<3> &x) const
{
  if (facets.empty())
    return std::max(radius > 0 ? radius - norm(x - point) : dot(point - x, normal), 0.);
  const Facet &nearest = nearest_facet(*this, x);
  return std::max(dot(nearest.centre - x, nearest.normal), 0.);
}

SmallVector<3> SideView::normal_near(const SmallVector<3> &x) const
{
  return !facets.empty() ? nearest_facet(*this, x).normal
         : radius > 0    ? normalized(x - point)
                         : normal;
}

std::vector<double> ray_angles(const SideView &side)
{
  if (side.spans.empty() && side.radius == 0)
    return {0};
  std::vector<double> angles;
  for (const double sign : {1, -1})
    for (int bin = 0; bin < n_bins && (sign > 0 || is_signed(side)); ++bin)
      angles.push_back(sign * angle_in(side, bin, 0.5));
  return angles;
}

std::vector<double> ray_shares(const SideView &side, const std::vector<WaveSource> &sources,
                               double width)
{
  if (side.radius > 0)
    return (side.facets.empty() ? shares_on_circle : shares_on_facets)(side, sources);
  if (side.spans.empty())
    return {1};
  constexpr int rays_per_bin = 4;
  std::vector<double> shares(ray_angles(side).size());
  double entering = 0;
  for (const SmallVector<3> &tangent : tangents_of(side))
    for (int ray = 0; ray < n_bins * rays_per_bin; ++ray)
    {
      const int bin = ray / rays_per_bin;
      const double angle = angle_in(side, bin, (ray % rays_per_bin + 0.5) / rays_per_bin);
      const double solid_angle =
          (edges[bin + 1] - edges[bin]) * (side.spans.size() == 2 ? std::sin(angle) : 1);
      const SmallVector<3> velocity =
          std::cos(angle) * side.normal + std::sin(angle) * tangent + side.mach;
      const bool leans_back = is_signed(side) && dot(tangent, mach_along(side)) < 0;
      for (const auto &[x, energy] : sources)
      {
        const double distance = side.distance(x);
        if (!stays_beside(side, x, velocity, distance))
          continue;
        entering += energy * solid_angle;
        // The echo comes from all depths, and half the width stands for them.
        if (stays_beside(side, x, velocity, distance + width) &&
            distance + width <= side.reach * dot(velocity, side.normal))
          shares[bin + (leans_back ? n_bins : 0)] += energy * solid_angle;
      }
    }
  if (entering > 0)
    for (double &share : shares)
      share /= entering;
  // Some of any wave arrives head-on, if only by diffraction.
  shares[0] = std::max(shares[0], 0.05);
  return shares;
}
} // namespace anechoic
