#pragma once

#include "physics/free_surface/tank/head_equation.h"
#include "physics/free_surface/tank/smooth_gradient.h"

namespace anechoic::wave_tank
{
/// A scalar at the middle of the last step, and of the one before. Both have their ghosts.
struct Staggered
{
  /// @param ahead The time after the latest value, over that between the two.
  void extrapolate(double ahead, Vector &result) const
  {
    result.equ(1 + ahead, latest);
    result.add(-ahead, earlier);
    result.update_ghost_values();
  }

  /// Takes the contents of @p next.
  void push(Vector &next)
  {
    earlier.swap(latest);
    latest.swap(next);
  }

  Vector latest;
  Vector earlier;
};

/// The surface between two phases. One conservative equation transports it, and keeps its level set
/// a distance. All ranks call each function together.
template <int dim>
class LevelSet
{
public:
  LevelSet(const TankMesh<dim> &tank, SurfaceProfile smearing, const TankPlan &plan,
           const Case &settings);

  /// Advances by the time @p span, in the middle of which the velocity and the layers' sink hold.
  /// Returns false if the equation could not be solved.
  /// @param ahead That time over the one before.
  bool move(double span, double ahead, const PointVectors<dim> &velocities,
            const std::vector<double> &sinks);

  void find_fractions(const Vector &surface, std::vector<double> &result) const;

  HeadEquation<dim> equation;
  Staggered surfaces;            ///< The level set plus the height.
  std::vector<double> fractions; ///< Of water in the latest of those, at the Gauss points.
  double expected_volume = 0;
  double spilled_volume = 0; ///< That has left through the top.

  /// Of the last move: the surface that extrapolation gave, and the flux J that kept the distance.
  Vector expected;
  PointVectors<dim> restoring_fluxes;

private:
  void find_diffusions(const PointVectors<dim> &velocities);

  /// Adds the water that leaves through the top to the outflow, and returns this rank's part.
  double add_spill(const PointVectors<dim> &velocities);

  const TankMesh<dim> &mesh;
  SurfaceProfile profile;
  SmallVector<dim> current;
  double wave_speed;
  SmoothGradient<dim> smooth_gradient;
  Vector next;
  std::vector<double> new_fractions;
  std::vector<double> diffusions;
  std::vector<double> outflow;
};
} // namespace anechoic::wave_tank
