#include "physics/free_surface/tank/tank_stepper.h"

#include "input/expression.h"

#include <anechoic/equations/tensors.h>

namespace anechoic::wave_tank
{
template <int dim>
TankStepper<dim>::TankStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings)
    : mesh(tank),
      profile((tank_of(settings).has_air() ? SurfaceProfile::of_two_phases
                                           : SurfaceProfile::of_one_phase)(plan.fine_row_height())),
      gravity(water_of(settings).gravity), current(plan.current_in<dim>()),
      layers(FreeSurfaceFlow{gravity}), settling_time(tank_of(settings).settling_time.value_or(0)),
      depth(water_of(settings).reference_depth),
      place_of_iterations(settings.place("Discretization/Solver iterations"))
{
  // Its solver has no preconditioner, so it takes more iterations, and cheaper ones.
  if (settings.medium.viscosity > 0 || tank_of(settings).air_viscosity > 0)
    viscous.emplace(mesh, tank_of(settings).has_air(),
                    10 * *settings.discretization.solver_iterations);

  for (const TankLayer &layer : plan.layers)
  {
    const SmallVector<dim> axis = unit_vector<dim>(layer.axis());
    const auto entrance = LayerSurface<dim>::plane(layer.entrance * axis, layer.outward() * axis);
    const WaterWaveLayer &design = layer.design;
    layers.add_layer(entrance, design.width, design.period, design.depth, design.options,
                     layer.maker ? layers.plane_wave(entrance, layer.maker->motion_in(design.width),
                                                     layer.maker->ramp_time)
                                 : nullptr);
  }
  if (norm(current) > 0)
    layers.set_reference_velocity(to_tensor(current));
  if (dim == 3 && !plan.meshed)
    layers.set_depth([&plan](const dealii::Point<dim> &x)
                     { return plan.still_depth(site_of(small_vector(x))); });
  // The bed may have a gap between the points that set-up has seen, and a step must not throw.
  mesh.communicator.agree(
      [&]
      {
        for (std::size_t i = 0; i < mesh.points.size(); ++i)
          layer_terms(i, 0, {}, 0);
      });
}

template <int dim>
PointVectors<dim> TankStepper<dim>::initial_velocities(const Case &settings) const
{
  PointVectors<dim> velocities = mesh.make_point_vectors();
  std::fill(velocities.begin(), velocities.end(), current);
  const std::vector<std::string> &formulas = settings.initial_state.velocity;
  mesh.communicator.agree(
      [&]
      {
        for (int d = 0; d < static_cast<int>(formulas.size()); ++d)
        {
          const Expression component(formulas[d], settings.place("Initial state/Velocity"));
          for (std::size_t i = 0; i < mesh.points.size(); ++i)
            velocities[i][d] = component.finite_value(mesh.points[i].position, 0);
        }
      });
  return velocities;
}

template <int dim>
typename TankStepper<dim>::LayerTerms
TankStepper<dim>::terms_where_damped(std::size_t point, double time,
                                     const SmallVector<dim> &velocity, double head) const
{
  LayerTerms terms = layers.terms_at(dealii::Point<dim>(to_tensor(mesh.points[point].position)),
                                     time, {to_tensor(velocity), head});
  if (time < settling_time)
  {
    // What is there at the start falls by a factor exp(-10).
    const double rate = 20 / settling_time * std::pow(std::cos(M_PI / 2 * time / settling_time), 2);
    terms.rate += rate;
    terms.pull += rate * to_tensor(current);
    terms.head_rate += rate / depth;
  }
  return terms;
}

template <int dim>
Vector TankStepper<dim>::find_impulse(HeadEquation<dim> &equation) const
{
  Vector impulse = mesh.make_heads();
  if (!equation.solve(0, impulse, 0.01))
    throw input_error(place_of_iterations, "the initial velocity could not be made free of "
                                           "divergence. Allow more iterations.");
  return impulse;
}

template <int dim>
double TankStepper<dim>::step_for_rate(double local_rate, double limit) const
{
  const double stable = limit / mesh.communicator.max(local_rate);
  return last_length > 0 ? std::clamp(last_length, 0.85 * stable, stable) : stable;
}

template class TankStepper<2>;
template class TankStepper<3>;
} // namespace anechoic::wave_tank
