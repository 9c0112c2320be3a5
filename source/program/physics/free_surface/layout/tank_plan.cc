#include "physics/free_surface/layout/tank_plan.h"

#include "physics/water/bathymetry.h"

#include <algorithm>

namespace anechoic::wave_tank
{
double TankPlan::still_depth(Site x) const
{
  for (int axis = 0; axis < n_axes(); ++axis)
    x[axis] = std::clamp(x[axis], lower[axis], upper[axis]);
  return (*bed)(x);
}

double TankPlan::coordinate(int axis, double index) const
{
  const std::vector<double> &line = lines[axis];
  const int i = std::clamp(static_cast<int>(index), 0, static_cast<int>(line.size()) - 2);
  return line[i] + (index - i) * (line[i + 1] - line[i]);
}

int TankPlan::first_row(std::size_t terrace) const
{
  return (terraces.most_storeys() - terraces.storeys[terrace]) * rows.in_storey;
}

double TankPlan::height(double row, const Site &x, std::size_t terrace) const
{
  const auto floor_of = [&](int storey)
  {
    return -terraces.floor_depth(storey, x, terrace, rows.reach_bed ? 0 : -rows.lowest_level,
                                 [&](const Site &at) { return still_depth(at); });
  };
  if (const double above = row - rows.deep - rows.level; above > 0 && rows.air > 0)
  {
    // The first row of air is about twice as high as a level row.
    const double share = above / rows.air;
    const double room = rows.top - rows.highest_level;
    const double even = std::min(rows.air * rows.height / room, 1.);
    return rows.highest_level + room * share * (even + (1 - even) * share);
  }
  if (row >= rows.deep && !rows.reach_bed)
    return rows.lowest_level + (row - rows.deep) * rows.height;
  if (row >= rows.deep)
    return floor_of(1) + (row - rows.deep) / rows.level * (rows.highest_level - floor_of(1));

  const double down = (rows.deep - row) / rows.in_storey + (rows.reach_bed ? 1 : 0);
  const int storey = std::clamp(static_cast<int>(std::ceil(down)), 1, terraces.storeys[terrace]);
  const double part = down - (storey - 1);
  // The rows are thinnest below the surface, and at the edges of steps.
  const double share = rows.reach_bed           ? part
                       : terraces.steps.empty() ? part * part
                                                : (1 - std::cos(M_PI * part)) / 2;
  return (1 - share) * floor_of(storey - 1) + share * floor_of(storey);
}

const TankLayer *TankPlan::first_maker() const
{
  for (const TankLayer &layer : layers)
    if (layer.maker && layer.maker->crest + layer.maker->trough > 0)
      return &layer;
  return nullptr;
}

bool TankPlan::in_layer(const Site &x) const
{
  for (int axis = 0; axis < n_axes(); ++axis)
    if (x[axis] < lower[axis] - 1e-9 * rows.height || x[axis] > upper[axis] + 1e-9 * rows.height)
      return true;
  return std::any_of(layers.begin(), layers.end(),
                     [&](const TankLayer &layer)
                     { return layer.depth_of(x) > 1e-7 * layer.design.width; });
}
} // namespace anechoic::wave_tank
