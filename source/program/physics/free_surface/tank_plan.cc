#include "physics/free_surface/tank_plan.h"

#include "mesh/box_faces.h"
#include "physics/water/bathymetry.h"

#include <algorithm>

namespace anechoic::wave_tank
{
TankPlan::TankPlan(const Case &settings)
    : refinements(settings.mesh.refinements), mesh(settings.mesh), bed(water_of(settings).bed)
{
  for (int axis = 0; axis < settings.mesh_dimension(); ++axis)
  {
    const int cells = box_cells(settings, axis) >> refinements;
    std::vector<double> &line = lines.emplace_back();
    for (int i = 0; i <= cells; ++i)
      line.push_back(mesh.lower_corner[axis] +
                     (mesh.upper_corner[axis] - mesh.lower_corner[axis]) * i / cells);
  }
}

double TankPlan::still_depth(Site x) const
{
  for (int axis = 0; axis < static_cast<int>(lines.size()); ++axis)
    x[axis] = std::clamp(x[axis], mesh.lower_corner[axis], mesh.upper_corner[axis]);
  return (*bed)(x);
}

double TankPlan::coordinate(int axis, double index) const
{
  const std::vector<double> &line = lines[axis];
  const int i = std::clamp(static_cast<int>(index), 0, static_cast<int>(line.size()) - 2);
  return line[i] + (index - i) * (line[i + 1] - line[i]);
}

double TankPlan::height(double row, double depth) const
{
  if (row >= deep_rows)
    return lowest_level + (row - deep_rows) * row_height;
  return lowest_level - (depth + lowest_level) * std::pow(1 - row / deep_rows, 2);
}

bool TankPlan::in_layer(const Site &x) const
{
  for (int axis = 0; axis < static_cast<int>(lines.size()); ++axis)
    if (x[axis] < mesh.lower_corner[axis] - 1e-9 * row_height ||
        x[axis] > mesh.upper_corner[axis] + 1e-9 * row_height)
      return true;
  return std::any_of(layers.begin(), layers.end(),
                     [&](const TankLayer &layer)
                     { return layer.depth_of(x) > 1e-7 * layer.width; });
}

} // namespace anechoic::wave_tank
