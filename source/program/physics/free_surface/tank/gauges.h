#pragma once

#include "physics/free_surface/tank/tank_state.h"

namespace anechoic::wave_tank
{
/// Reads the tank as wave gauges do, by the water in a vertical column. One that stands between two
/// cells takes their mean.
template <int dim>
class Gauges
{
public:
  /// Throws an input error for a probe outside the user's box.
  Gauges(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings, Warnings &warnings);

  /// For each, the elevation and the velocity at the surface. All ranks call this together.
  std::vector<double> values(const TankState<dim> &state) const;

private:
  struct Sample
  {
    std::size_t gauge;
    std::size_t point;
    double weight;
  };

  const TankMesh<dim> &mesh;
  SmoothStep water_fraction;
  std::vector<Sample> samples;
  std::vector<double> n_columns; ///< that each gauge stands in
};
} // namespace anechoic::wave_tank
