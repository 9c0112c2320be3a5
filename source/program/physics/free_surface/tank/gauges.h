#pragma once

#include "physics/free_surface/tank/tank_stepper.h"

namespace anechoic::wave_tank
{
/// The probes of a tank. One with only horizontal coordinates reads the water in a vertical column,
/// as a wave gauge does. A probe that stands between cells takes their mean.
template <int dim>
class Gauges
{
public:
  /// Throws an input error for a probe outside the user's region.
  Gauges(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings, Warnings &warnings);

  /// For a gauge, the elevation and the velocity at the surface; for a point, the head and the
  /// velocity there. All ranks call this together.
  std::vector<double> values(const TankFields<dim> &fields) const;

private:
  struct Sample
  {
    std::size_t probe;
    std::size_t cell;
    AtPoints<dim> of_nodes; ///< The weights that interpolate from the nodes.
    AtPoints<dim> of_points;
    double height;
    double weight;
  };

  void add_sample(std::size_t probe, std::size_t cell, const SmallVector<dim> &reference,
                  double height, double weight);

  /// Returns whether this rank holds any part of the column.
  bool add_column(std::size_t probe, SmallVector<dim> x);

  /// Returns whether any rank holds the point.
  bool add_point(std::size_t probe, const SmallVector<dim> &x);

  const TankMesh<dim> &mesh;
  std::vector<BoundingBox<dim>> boxes;
  std::vector<Sample> samples;
  std::vector<bool> is_gauge;
  std::vector<double> n_columns; ///< that each gauge stands in
};
} // namespace anechoic::wave_tank
