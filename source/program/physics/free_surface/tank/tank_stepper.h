#pragma once

#include "physics/free_surface/tank/head_equation.h"
#include "physics/free_surface/tank/tank_state.h"
#include "physics/free_surface/tank/velocity_terms.h"
#include "solvers/state_archive.h"

#include <anechoic/assembly/free_surface_layer.h>

namespace anechoic::wave_tank
{
/// Holds the solution, and advances it by BDF2. The head is itself the level set, so that needs no
/// transport of its own and no reinitialisation; doc/tank.md has the equations.
template <int dim>
class TankStepper
{
public:
  TankStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings);

  /// False if its equations could not be solved.
  bool step(double time, double length);

  void transfer_state(StateArchive &archive);

  /// Of the whole tank, less what it began with and what its layers have added since.
  double volume_error() const { return volume() - expected_volumes[0]; }

  const SmoothStep water_fraction;
  TankState<dim> now;
  HeadEquation<dim> equation;

private:
  /// A rate of change is rate times the new value, less these times the last two.
  struct Weights
  {
    double rate;
    std::array<double, 2> of_past;
  };

  void set_initial_state(const Case &settings);
  void store_fractions();
  double volume() const;

  /// Calls visit(point, head, its gradient) at each Gauss point.
  template <typename Visit>
  void for_each_point(const Vector &heads, const Visit &visit) const;

  bool add_viscous_force();
  bool prepare(double new_time, const Weights &weights);

  const TankMesh<dim> &mesh;
  double gravity;
  double air_drag;
  FreeSurfaceLayer<dim> layers;
  std::optional<ViscousTerm<dim>> viscous;
  TankState<dim> before;
  TankState<dim> guess;
  double last_length = 0;
  std::array<double, 2> expected_volumes{};

  /// The new velocity is (force - gravity grad psi) / inertia.
  PointVectors<dim> forces;
  std::vector<double> inertias;
  std::vector<double> mobilities;
  std::vector<std::array<double, 2>> head_terms; ///< the layers' rate and pull
};
} // namespace anechoic::wave_tank
