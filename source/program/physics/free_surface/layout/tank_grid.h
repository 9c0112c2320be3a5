#pragma once

#include "physics/free_surface/layout/tank_plan.h"

namespace anechoic::wave_tank
{
/// All cells of a tank, layers included, before they are refined and distributed.
template <int dim>
struct TankGrid
{
  /// The plan must outlive the grid.
  explicit TankGrid(const TankPlan &plan);

  /// The 3^dim nodes of a cell, or of a part of one.
  Points<dim> nodes(const CellMap<dim> &cell) const;

  /// Of a box, in coordinates that count its lines and rows. Only the labels of solid faces hold.
  CoarseMesh<dim> mesh;

private:
  void lay_out_box();
  void extend_region();

  const TankPlan &plan;
};
} // namespace anechoic::wave_tank
