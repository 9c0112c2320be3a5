#include "physics/free_surface/layout/initial_surface.h"

#include "support/tensor_grid.h"

#include <fmt/format.h>

namespace anechoic::wave_tank
{
InitialSurface::InitialSurface(const Case &settings, const Site &lower, const Site &upper,
                               double deepest, double top)
    : vertical(settings.dimension - 1), has_level_set(!tank_of(settings).level_set.empty()),
      place(settings.place(has_level_set ? "Initial state/Level set" : "Initial state/Elevation")),
      formula(has_level_set                               ? tank_of(settings).level_set
              : settings.initial_state.own_scalar.empty() ? "0"
                                                          : settings.initial_state.own_scalar,
              place),
      corner(in_3d(lower)), far_corner(in_3d(upper))
{
  // The edges of the tank are no surface, even where a formula ends its water exactly there.
  const SmallVector<3> inward = 1e-12 * (far_corner - corner);
  corner += inward;
  far_corner -= inward;
  corner[vertical] = -deepest * (1 - 1e-12);
  sample(top);
  if (shores[0].empty())
    throw input_error(
        place, fmt::format("the tank holds {} between the bed and the height {:.3g}. Heights count "
                           "from the still level, so the bed lies at minus the Depth{}.",
                           is_wet(corner) ? "only water" : "no water", top,
                           has_level_set ? ", and the Level set is positive in water" : ""));
  refuse_if(
      has_level_set && is_wet(far_corner), place,
      "is positive at the top of the tank, where there must be air. Make it positive in water "
      "and negative in air.");
  // A coarse first look has found the heights; a second one resolves the shape.
  sample(std::min(top, highest + 0.1 * (highest + deepest) + 0.02 * (top + deepest)));
  for (const int side : {0, 1})
    searches[side] = std::make_unique<NearestPoints>(shores[side]);
}

bool InitialSurface::is_wet(const SmallVector<3> &x) const
{
  SmallVector<3> inside;
  for (int d = 0; d <= vertical; ++d)
    inside[d] = std::max(corner[d], d < vertical ? std::min(x[d], far_corner[d]) : x[d]);
  return formula.finite_value(inside, 0) > (has_level_set ? 0 : inside[vertical]);
}

void InitialSurface::sample(double top)
{
  far_corner[vertical] = top;
  const int n = vertical == 1 ? 601 : 81;
  const auto point = [&](int node)
  {
    SmallVector<3> x;
    for (int d = 0; d <= vertical; ++d)
      x[d] = corner[d] + (far_corner[d] - corner[d]) * grid_index(node, d, n) / (n - 1);
    return x;
  };
  std::vector<bool> wet(power(n, vertical + 1));
  for (std::size_t node = 0; node < wet.size(); ++node)
    wet[node] = is_wet(point(static_cast<int>(node)));

  shores = {};
  for (int node = 0; node < static_cast<int>(wet.size()); ++node)
  {
    is_violent = is_violent || (grid_index(node, vertical, n) == 0 && !wet[node]);
    for (int d = 0; d <= vertical; ++d)
    {
      const int next = node + power(n, d);
      if (grid_index(node, d, n) == n - 1 || wet[node] == wet[next])
        continue;
      const SmallVector<3> x = point(node);
      shores[wet[node] ? 1 : 0].push_back(x);
      shores[wet[next] ? 1 : 0].push_back(point(next));
      const double reach = point(next)[d] - x[d];
      const double height =
          x[vertical] + (d == vertical ? crossing(x, unit_vector<3>(d), reach) : 0);
      lowest = std::min(lowest, height);
      highest = std::max(highest, height);
      is_violent = is_violent || (d == vertical && wet[next]);
    }
  }
}

double InitialSurface::crossing(const SmallVector<3> &x, const SmallVector<3> &direction,
                                double reach) const
{
  const bool starts_wet = is_wet(x);
  double near = 0;
  for (int halving = 0; halving < 46; ++halving)
  {
    const double middle = (near + reach) / 2;
    (is_wet(x + middle * direction) == starts_wet ? near : reach) = middle;
  }
  return reach;
}

double InitialSurface::signed_distance(SmallVector<3> x) const
{
  for (int d = 0; d < vertical; ++d)
    x[d] = std::clamp(x[d], corner[d], far_corner[d]);
  const bool wet = is_wet(x);
  const int other = wet ? 0 : 1;
  const SmallVector<3> offset = shores[other][searches[other]->to(x)[0]] - x;
  SmallVector<3> direction = normalized(offset);
  double distance = crossing(x, direction, norm(offset));
  const auto improves = [&](const SmallVector<3> &trial)
  {
    if (is_wet(x + (1 - 1e-9) * distance * trial) == wet)
      return false;
    direction = trial;
    distance = crossing(x, direction, distance);
    return true;
  };
  // A level surface is found exactly, so that still water is in balance.
  for (int d = 0; d <= vertical; ++d)
    for (const double sign : {-1., 1.})
      improves(sign * unit_vector<3>(d));
  for (int halving = 1; halving < 9; ++halving)
    for (int sweep = 0; sweep < 2; ++sweep)
      for (int d = 0; d <= vertical; ++d)
        for (const double sign : {-1., 1.})
          improves(normalized(direction + std::ldexp(sign, -halving) * unit_vector<3>(d)));
  return wet ? distance : -distance;
}
} // namespace anechoic::wave_tank
