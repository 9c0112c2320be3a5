#pragma once

#include "physics/free_surface/tank/tank_stepper.h"

namespace anechoic::wave_tank
{
/// Checks that the surface stays where the mesh and the model can follow it. Each warning comes
/// once.
template <int dim>
class SurfaceWatch
{
public:
  SurfaceWatch(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings,
               const TankFields<dim> &initial);

  /// Throws an Error if the run cannot go on, and returns a warning if it goes on less accurately.
  /// All ranks call this together.
  /// @param has_failed Whether a step has failed. The limits then hold in the layers too, where a
  ///   wave maker may otherwise pile the water up against its back wall.
  std::optional<std::string> check(const TankFields<dim> &fields, double time,
                                   bool has_failed = false);

  /// Returns a warning if water has left through the top, or if energy has come from nowhere.
  std::optional<std::string> check_balances(const TankFields<dim> &fields, double spilled_share,
                                            double time);

  bool has_seen_breaking() const { return has_broken > 0; }
  void transfer(Record &record);

private:
  double whole_energy(const TankFields<dim> &fields) const;

  const TankMesh<dim> &mesh;
  TankRows rows;
  bool has_air;
  Place place_of_range;
  Place place_of_top;
  std::string remedy_for_top;
  Place place_of_mesh;
  double gravity;
  double most_energy = never;

  /// These are 1 once it has happened.
  double has_broken = 0;
  double has_left_rows = 0;
  double has_spilled = 0;
  double has_gained = 0;
};
} // namespace anechoic::wave_tank
