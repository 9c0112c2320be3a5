#include "physics/free_surface/tank/tank_stepper.h"

#include "input/expression.h"

#include <anechoic/assembly/bdf2.h>
#include <anechoic/equations/tensors.h>

namespace anechoic::wave_tank
{
namespace
{
template <int dim>
FreeSurfaceLayer<dim> make_layers(const TankPlan &plan, double gravity)
{
  FreeSurfaceLayer<dim> layers(FreeSurfaceFlow{gravity});
  for (const TankLayer &layer : plan.layers)
  {
    const SmallVector<dim> axis = unit_vector<dim>(layer.axis());
    const auto entrance = LayerSurface<dim>::plane(layer.entrance * axis, layer.outward() * axis);
    layers.add_layer(entrance, layer.width, layer.period, layer.still_depth,
                     {layer.strength, layer.profile, layer.damps_mass},
                     layer.amplitude ? layers.regular_wave(entrance, *layer.amplitude, layer.period,
                                                           layer.still_depth)
                                     : nullptr);
  }
  if constexpr (dim == 3)
    layers.set_depth(
        [&plan](const dealii::Point<dim> &x) {
          return plan.still_depth({{x[0], x[1]}});
        });
  return layers;
}
} // namespace

template <int dim>
TankStepper<dim>::TankStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings)
    : water_fraction{plan.half_width()}, now{tank.make_heads(), tank.make_point_vectors(),
                                             std::vector<double>(tank.points.size())},
      equation(tank, water_fraction, settings.discretization), mesh(tank),
      gravity(water_of(settings).gravity), air_drag(0.02 * 2 * M_PI / plan.shortest_period),
      layers(make_layers<dim>(plan, gravity)), forces(now.velocities), inertias(mesh.points.size()),
      mobilities(mesh.points.size()), head_terms(mesh.points.size())
{
  // Its solver has no preconditioner, so it takes more iterations, and cheaper ones.
  if (settings.medium.viscosity > 0)
    viscous.emplace(mesh, settings.medium.viscosity / settings.medium.density,
                    10 * *settings.discretization.solver_iterations);
  mesh.communicator.agree([&] { set_initial_state(settings); });
  // The bed may have a gap between the points that set-up has seen, and a step must not throw.
  mesh.communicator.agree(
      [&]
      {
        for (std::size_t i = 0; i < mesh.points.size(); ++i)
          if (mesh.cells[i / n_points<dim>].in_layer)
            layers.terms_at(dealii::Point<dim>(to_tensor(mesh.points[i].position)), 0);
      });
  guess = before = now;
  now.heads.update_ghost_values();
  store_fractions();
  expected_volumes.fill(volume());
}

template <int dim>
void TankStepper<dim>::set_initial_state(const Case &settings)
{
  const FieldExpressions &initial = settings.initial_state;
  if (!initial.own_scalar.empty())
  {
    const Expression elevation(initial.own_scalar, settings.place("Initial state/Elevation"));
    for (const auto &cell : mesh.cells)
    {
      const auto positions = mesh.node_positions(cell);
      for (int i = 0; i < n_points<dim>; ++i)
        if (cell.nodes[i] < now.heads.locally_owned_size())
          now.heads.local_element(cell.nodes[i]) = elevation.finite_value(positions[i], 0);
    }
  }
  for (int d = 0; d < static_cast<int>(initial.velocity.size()); ++d)
  {
    const Expression component(initial.velocity[d], settings.place("Initial state/Velocity"));
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      now.velocities[i][d] = component.finite_value(mesh.points[i].position, 0);
  }
}

template <int dim>
template <typename Visit>
void TankStepper<dim>::for_each_point(const Vector &heads, const Visit &visit) const
{
  std::size_t i = 0;
  for (const auto &cell : mesh.cells)
  {
    const Jet<dim> jet = Jet<dim>::of_nodes(mesh.nodal_values(cell, heads));
    for (int q = 0; q < n_points<dim>; ++q, ++i)
      visit(i, jet.values[q], mesh.points[i].gradient(jet.slope_at(q)));
  }
}

template <int dim>
void TankStepper<dim>::store_fractions()
{
  for_each_point(now.heads, [&](std::size_t i, double head, const SmallVector<dim> &)
                 { now.fractions[i] = water_fraction(head - mesh.points[i].height()); });
}

template <int dim>
double TankStepper<dim>::volume() const
{
  double sum = 0;
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    sum += mesh.points[i].weight * now.fractions[i];
  return mesh.communicator.sum(sum);
}

/// That of the velocity which the guessed head would give. This splitting is of second order.
template <int dim>
bool TankStepper<dim>::add_viscous_force()
{
  PointVectors<dim> pushed = forces;
  PointVectors<dim> velocities = forces;
  for_each_point(guess.heads, [&](std::size_t i, double, const SmallVector<dim> &gradient)
                 { pushed[i] -= gravity * gradient; });
  if (!viscous->solve(inertias, mobilities, pushed, velocities))
    return false;
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    forces[i] += inertias[i] * velocities[i] - pushed[i];
  return true;
}

template <int dim>
bool TankStepper<dim>::prepare(double new_time, const Weights &weights)
{
  compute_advection(mesh, guess.velocities, forces);
  for_each_point(guess.heads,
                 [&](std::size_t i, double head, const SmallVector<dim> &)
                 {
                   const auto terms =
                       mesh.cells[i / n_points<dim>].in_layer
                           ? layers.terms_at(dealii::Point<dim>(to_tensor(mesh.points[i].position)),
                                             new_time)
                           : typename FreeSurfaceLayer<dim>::Terms();
                   guess.fractions[i] = water_fraction(head - mesh.points[i].height());
                   mobilities[i] = mobility(guess.fractions[i]);
                   // The air is not convected, and has a little drag: a current would grow there
                   // unnoticed.
                   const double wetness = guess.fractions[i] / mobilities[i];
                   inertias[i] = weights.rate + terms.rate + air_drag * (1 - wetness);
                   forces[i] = weights.of_past[0] * now.velocities[i] +
                               weights.of_past[1] * before.velocities[i] - wetness * forces[i] +
                               small_vector(terms.pull);
                   head_terms[i] = {terms.head_rate, terms.head_pull};
                 });
  if (viscous && !add_viscous_force())
    return false;

  for_each_point(
      guess.heads,
      [&](std::size_t i, double head, const SmallVector<dim> &)
      {
        // This damps steep waves within the smeared surface, and is of third order in small ones.
        const double width = water_fraction.half_width;
        const double speed = norm(guess.velocities[i]);
        const double diffusion = std::min(0.25, 4 * speed * speed / (gravity * width)) * speed *
                                 width * water_fraction.slope(head - mesh.points[i].height());
        SmallVector<dim> drive;
        SmallVector<dim> conductance;
        for (int d = 0; d < dim; ++d)
        {
          // Air that carried a flux sideways would act as depth, and waves would run too fast.
          const double share = (d == dim - 1 ? mobilities[i] : guess.fractions[i]) / inertias[i];
          drive[d] = share * forces[i][d];
          conductance[d] = share * gravity + diffusion;
        }
        const double past =
            weights.of_past[0] * now.fractions[i] + weights.of_past[1] * before.fractions[i];
        equation.set_terms(i, guess.fractions[i] * head_terms[i][0],
                           past + guess.fractions[i] * head_terms[i][1], drive, conductance);
      });
  return true;
}

template <int dim>
bool TankStepper<dim>::step(double time, double length)
{
  const double ratio = Bdf2::safe_ratio(length, last_length);
  const Bdf2 scheme(ratio);
  const double rate = scheme.gain / length;
  const Weights weights{rate, {rate * (1 - scheme.of_previous), rate * scheme.of_previous}};
  guess.heads.equ(1 + ratio, now.heads);
  guess.heads.add(-ratio, before.heads);
  guess.heads.update_ghost_values();
  for (std::size_t i = 0; i < mesh.points.size(); ++i)
    guess.velocities[i] = (1 + ratio) * now.velocities[i] - ratio * before.velocities[i];
  if (!prepare(time + length, weights) || !equation.solve(weights.rate, guess.heads))
    return false;

  double layer_sink = 0;
  for_each_point(guess.heads,
                 [&](std::size_t i, double head, const SmallVector<dim> &gradient)
                 {
                   layer_sink += mesh.points[i].weight * guess.fractions[i] *
                                 (head_terms[i][0] * head - head_terms[i][1]);
                   guess.velocities[i] = (1 / inertias[i]) * (forces[i] - gravity * gradient);
                   guess.fractions[i] = water_fraction(head - mesh.points[i].height());
                 });
  expected_volumes = {expected_volumes[0] +
                          (weights.of_past[1] * (expected_volumes[1] - expected_volumes[0]) -
                           mesh.communicator.sum(layer_sink)) /
                              weights.rate,
                      expected_volumes[0]};
  before.swap(now);
  now.swap(guess);
  last_length = length;
  return true;
}

template <int dim>
void TankStepper<dim>::transfer_state(StateArchive &archive)
{
  archive.common(
      [&](Record &record)
      {
        record(last_length);
        for (double &volume_then : expected_volumes)
          record(volume_then);
        record(equation.n_iterations);
        record(equation.n_builds);
      });
  before.heads.update_ghost_values();
  archive.cells(mesh.ids,
                [&](std::size_t cell, Record &record)
                {
                  for (TankState<dim> *state : {&now, &before})
                    for (int q = 0; q < n_points<dim>; ++q)
                    {
                      record(state->heads.local_element(mesh.cells[cell].nodes[q]));
                      record(state->fractions[cell * n_points<dim> + q]);
                      for (double &component : state->velocities[cell * n_points<dim> + q].entries)
                        record(component);
                    }
                });
}

template class TankStepper<2>;
template class TankStepper<3>;
} // namespace anechoic::wave_tank
