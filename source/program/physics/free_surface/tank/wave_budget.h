#pragma once

#include "physics/free_surface/tank/tank_stepper.h"

namespace anechoic::wave_tank
{
/// Measures the height that an incoming wave loses, from the energy that enters the user's region
/// and neither leaves it nor stays. Shoaling, reflection and the growth of harmonics change a
/// wave's height too, but lose no energy. All ranks call each function together.
template <int dim>
class WaveBudget
{
public:
  /// The plan must have a wave maker.
  WaveBudget(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings);

  bool is_due(double time) const
  {
    return time >= std::max(last_time + (1 - 1e-6) * interval, start_time);
  }
  void sample(double time, const TankFields<dim> &fields);

  /// The share of the height that is lost in a wavelength; empty while the wave has hardly entered.
  std::optional<double> height_loss() const;

  /// The share that the water's viscosity explains, by Lamb's rate 2 nu k^2.
  double viscous_loss = 0;

  void transfer(Record &record);

private:
  const TankMesh<dim> &mesh;
  double gravity;
  SmallVector<dim> current;
  /// One in the middle of the region, and falls smoothly to zero at the layers.
  Vector window;
  double start_time; ///< After any settling, which damps on purpose.
  double interval;
  double time_in_wavelength;
  double least_exposure;

  double last_time = -never;
  double last_energy = 0;
  double last_inflow = 0;
  double lost = 0;
  double exposure = 0; ///< The integral over time of the wave's energy.
};
} // namespace anechoic::wave_tank
