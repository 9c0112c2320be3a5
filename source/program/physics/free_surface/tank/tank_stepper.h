#pragma once

#include "physics/free_surface/tank/end_flux.h"
#include "physics/free_surface/tank/head_equation.h"
#include "physics/free_surface/tank/velocity_terms.h"
#include "solvers/state_archive.h"

#include <anechoic/assembly/free_surface_layer.h>

namespace anechoic::wave_tank
{
/// The tank at the end of the last step. The vectors have their ghosts.
template <int dim>
struct TankFields
{
  /// The density over that of water.
  double density(std::size_t point) const { return 1 - contrast * (1 - fractions[point]); }

  /// The pressure above the atmosphere's at the still level, over rho g of water.
  double pressure(double head, double surface, double z) const
  {
    return head - z + contrast * (profile.water_above(surface - z) - (surface - z));
  }

  /// Per volume, over the density of water. Still water at the level 0 has none.
  double energy(std::size_t point, double z, double gravity) const
  {
    return density(point) * dot(velocities[point], velocities[point]) / 2 +
           contrast * gravity * z * (fractions[point] - profile(-z));
  }

  const Vector &heads;
  /// The level set plus the height. Near the surface, this is the elevation.
  const Vector &surfaces;
  const PointVectors<dim> &velocities;
  const std::vector<double> &fractions; ///< of water, at the Gauss points
  SurfaceProfile profile;
  double contrast; ///< 1 less the density of air over that of water.
};

/// Holds the solution, and advances it. This class has what one phase and two phases share. All
/// ranks call each function together.
template <int dim>
class TankStepper
{
public:
  virtual ~TankStepper() = default;

  /// False if its equations could not be solved.
  virtual bool step(double time, double length) = 0;

  /// The longest next step that is stable.
  virtual double stable_step() const = 0;

  virtual TankFields<dim> fields() const = 0;

  /// Of the whole tank, less what it began with and what its layers and ends have added since.
  virtual double volume_error() const = 0;

  /// The water that has left through the top, over that in the tank.
  virtual double spilled_share() const { return 0; }

  /// @param rest Saves or loads the numbers that follow the stepper's own.
  virtual void transfer_state(StateArchive &archive, const std::function<void(Record &)> &rest) = 0;

  virtual double bytes() const = 0;
  virtual std::int64_t n_iterations() const = 0;
  virtual std::int64_t n_builds() const = 0;

protected:
  using LayerTerms = typename FreeSurfaceLayer<dim>::Terms;

  TankStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings);

  /// The Initial state's velocity, or else the current.
  PointVectors<dim> initial_velocities(const Case &settings) const;

  /// @param velocity,head Estimates for that time.
  LayerTerms layer_terms(std::size_t point, double time, const SmallVector<dim> &velocity,
                         double head) const
  {
    return mesh.cells[point / n_points<dim>].in_layer || time < settling_time
               ? terms_where_damped(point, time, velocity, head)
               : LayerTerms();
  }

  /// Solves an equation whose terms remove the divergence of the initial velocity.
  Vector find_impulse(HeadEquation<dim> &equation) const;

  /// Returns the step that keeps the Courant number below @p limit. A step that has been shortened
  /// grows again only with a margin, so that its length does not flutter.
  double step_for_rate(double local_rate, double limit) const;

  const TankMesh<dim> &mesh;
  const SurfaceProfile profile;
  const double gravity;
  const SmallVector<dim> current;
  std::optional<ViscousTerm<dim>> viscous;
  double last_length = 0;

private:
  LayerTerms terms_where_damped(std::size_t point, double time, const SmallVector<dim> &velocity,
                                double head) const;

  FreeSurfaceLayer<dim> layers;
  double settling_time;
  double depth;
  Place place_of_iterations;
};

template <int dim>
std::unique_ptr<TankStepper<dim>>
make_one_phase_stepper(const TankMesh<dim> &mesh, const TankPlan &plan, const Case &settings);

template <int dim>
std::unique_ptr<TankStepper<dim>>
make_two_phase_stepper(const TankMesh<dim> &mesh, const TankPlan &plan, const Case &settings);
} // namespace anechoic::wave_tank
