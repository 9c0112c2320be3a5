#include "physics/free_surface/tank/level_set.h"
#include "physics/free_surface/tank/tank_stepper.h"
#include "physics/free_surface/tank/velocity_filter.h"

namespace anechoic::wave_tank
{
namespace
{
/// Advances water and air by leapfrog: the velocity lives at the ends of the steps, and the level
/// set and the pressure at their middles. doc/tank-method.md has the equations.
template <int dim>
class TwoPhaseStepper final : public TankStepper<dim>
{
public:
  TwoPhaseStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings)
      : TankStepper<dim>(tank, plan, settings),
        contrast(1 - tank_of(settings).air_density / settings.medium.density),
        column(plan.column), viscosities{tank_of(settings).air_viscosity / settings.medium.density,
                                         settings.medium.viscosity / settings.medium.density},
        level_set(mesh, profile, plan, settings),
        projection(mesh, profile, settings.discretization, true), pressures{next, next},
        velocities(this->initial_velocities(settings))
  {
    mesh.interpolate([](const SmallVector<dim> &x) { return x[dim - 1]; }, heights);
    find_outflow(mesh, current, profile, {}, volume_outflow);
    find_wave_step(plan);
    remove_divergence();
  }

  bool step(double time, double length) override
  {
    shown.is_current = false;
    const double span = (length + last_length) / 2;
    const double ahead = last_span > 0 ? span / last_span : 0;
    if (!level_set.move(span, ahead, velocities, sinks))
      return false;
    find_densities();
    advect(length);
    if (!project(time, length, ahead))
      return false;
    last_length = length;
    last_span = span;
    return true;
  }

  double stable_step() const override
  {
    const double step = std::min(this->step_for_rate(crossing_rate(velocities), 0.25), wave_step);
    return last_length > 0 ? std::min(step, 2.001 * last_length) : step;
  }

  TankFields<dim> fields() const override
  {
    if (!shown.is_current)
    {
      const double ahead = last_span > 0 ? last_length / 2 / last_span : 0;
      surfaces.extrapolate(ahead, shown.surfaces);
      pressures.extrapolate(ahead, shown.heads);
      shown.heads.add(contrast, shown.surfaces);
      shown.heads.update_ghost_values();
      level_set.find_fractions(shown.surfaces, shown.fractions);
      shown.is_current = true;
    }
    return {shown.heads, shown.surfaces, velocities, shown.fractions, profile, contrast};
  }

  double volume_error() const override
  {
    return mesh.integral(fractions) - level_set.expected_volume;
  }

  double spilled_share() const override
  {
    return level_set.spilled_volume / level_set.expected_volume;
  }

  void transfer_state(StateArchive &archive, const std::function<void(Record &)> &rest) override
  {
    archive.common(
        [&](Record &record)
        {
          for (double *number :
               {&last_length, &last_span, &level_set.expected_volume, &level_set.spilled_volume})
            record(*number);
          for (HeadEquation<dim> *equation : {&level_set.equation, &projection})
          {
            record(equation->n_iterations);
            record(equation->n_builds);
          }
          rest(record);
        });
    const std::array scalars{&level_set.surfaces.latest, &level_set.surfaces.earlier,
                             &pressures.latest, &pressures.earlier};
    for (const Vector *scalar : scalars)
      scalar->update_ghost_values();
    archive.cells(mesh.ids,
                  [&](std::size_t cell, Record &record)
                  {
                    for (int q = 0; q < n_points<dim>; ++q)
                    {
                      const std::size_t i = cell * n_points<dim> + q;
                      for (Vector *scalar : scalars)
                        record(scalar->local_element(mesh.cells[cell].nodes[q]));
                      record(sinks[i]);
                      for (PointVectors<dim> *field : {&velocities, &accelerations, &layer_forces})
                        for (double &component : (*field)[i].entries)
                          record(component);
                    }
                  });
    level_set.find_fractions(surfaces.latest, level_set.fractions);
    shown.is_current = false;
  }

  double bytes() const override
  {
    return level_set.equation.bytes() + projection.bytes() +
           static_cast<double>(mesh.points.size() * (9 * dim + 15) * sizeof(double));
  }
  std::int64_t n_iterations() const override
  {
    return level_set.equation.n_iterations + projection.n_iterations;
  }
  std::int64_t n_builds() const override
  {
    return level_set.equation.n_builds + projection.n_builds;
  }

private:
  using TankStepper<dim>::mesh;
  using TankStepper<dim>::profile;
  using TankStepper<dim>::gravity;
  using TankStepper<dim>::current;
  using TankStepper<dim>::viscous;
  using TankStepper<dim>::last_length;

  double density_of(double fraction) const { return 1 - contrast * (1 - fraction); }

  /// How many cells the flow crosses in unit time, on this rank.
  double crossing_rate(const PointVectors<dim> &field) const
  {
    double fastest = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      double rate = 0;
      for (const SmallVector<dim> &axis : mesh.points[i].axis_gradients)
        rate += std::abs(dot(axis, field[i]));
      fastest = std::max(fastest, rate);
    }
    return fastest;
  }

  /// Gravity is explicit, so the shortest wave that fits the cells at the surface limits the step.
  void find_wave_step(const TankPlan &plan)
  {
    double square = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      double sum = 0;
      for (const SmallVector<dim> &axis : mesh.points[i].axis_gradients)
        sum += dot(site_of(axis), site_of(axis));
      if (fractions[i] > 0.1 && fractions[i] < 0.9)
        square = std::max(square, sum);
    }
    for (int axis = 0; axis < dim - 1; ++axis)
      square = std::max(square, std::pow(plan.fine_cell_size(axis), -2));
    wave_step = 0.3 / std::sqrt(gravity * std::sqrt(mesh.communicator.max(square)));
  }

  /// The level set needs a velocity that obeys continuity from the first step on.
  void remove_divergence()
  {
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      projection.set_terms(i, 0, -volume_outflow[i], velocities[i],
                           uniform<dim>(1 / density_of(fractions[i])));
    mesh.for_each_point(this->find_impulse(projection),
                        [&](std::size_t i, double, const SmallVector<dim> &gradient)
                        { velocities[i] -= (1 / density_of(fractions[i])) * gradient; });
  }

  /// Momentum follows the whole flux of mass, the part that restores the distance included.
  void find_densities()
  {
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      densities[i] = density_of(fractions[i]);
      drifts[i] = (contrast / densities[i]) * level_set.restoring_fluxes[i];
    }
    mesh.exchange(drifts);
  }

  /// Leaves the advected velocity in #forces. The last step's acceleration bends the paths, and is
  /// taken out again at the end.
  void advect(double length)
  {
    forces = velocities;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      carriers[i] = velocities[i] + drifts[i];
    const double crossed = length * mesh.communicator.max(crossing_rate(carriers));
    const int n_parts = static_cast<int>(std::clamp(std::ceil(crossed / 0.15), 1., 1000.));
    const double part = length / n_parts;
    for (int done = 0; done < n_parts; ++done)
    {
      // The Runge-Kutta method of Shu and Osher, of third order.
      stage = forces;
      for (const double share : {1., 1. / 4, 2. / 3})
      {
        mesh.exchange(stage);
        for (std::size_t i = 0; i < stage.size(); ++i)
          carriers[i] = stage[i] + drifts[i];
        compute_advection(mesh, {current, 1}, stage, carriers, advection);
        for (std::size_t i = 0; i < mesh.points.size(); ++i)
          stage[i] = (1 - share) * forces[i] +
                     share * (stage[i] + part * (accelerations[i] - advection[i]));
      }
      forces.swap(stage);
      filter_velocity(mesh, densities, part, forces);
    }
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      forces[i] -= length * accelerations[i];
  }

  /// Deep in the water, the level set answers any error of continuity with a large change, which
  /// the pressure cancels. The guess includes that, or the solver's error would grow from step to
  /// step.
  void guess_pressure(double ahead)
  {
    pressures.extrapolate(ahead, next);
    for (unsigned int i = 0; i < next.locally_owned_size(); ++i)
    {
      const double surface = surfaces.latest.local_element(i);
      next.local_element(i) -= contrast * profile(surface - heights.local_element(i)) *
                               (surface - level_set.expected.local_element(i));
    }
    next.update_ghost_values();
  }

  /// Adds gravity, the layers and the pressure. The layers' sink is taken at the end of the step,
  /// where the velocity is, so the head is extrapolated to that time.
  bool project(double time, double length, double ahead)
  {
    guess_pressure(ahead);
    const double beyond = last_length > 0 ? length / (length + last_length) : 0;
    mesh.for_each_point(surfaces.earlier,
                        [&](std::size_t i, double surface, const SmallVector<dim> &)
                        { past_heads[i] = contrast * surface; });
    mesh.for_each_point(pressures.latest,
                        [&](std::size_t i, double pressure, const SmallVector<dim> &)
                        { past_heads[i] += pressure; });
    mesh.for_each_point(next, [&](std::size_t i, double pressure, const SmallVector<dim> &)
                        { guesses[i] = pressure; });
    mesh.for_each_point(
        surfaces.latest,
        [&](std::size_t i, double surface, const SmallVector<dim> &gradient)
        {
          const SmallVector<dim> advected = forces[i];
          const double known_head = (1 + beyond) * contrast * surface - beyond * past_heads[i];
          const auto terms =
              this->layer_terms(i, time + length, advected + length * accelerations[i],
                                known_head + (1 + beyond) * guesses[i]);
          head_terms[i] = {terms.sink(fractions[i], known_head),
                           fractions[i] * terms.head_rate * (1 + beyond), terms.rate};

          // The wave maker drives the water, and holds the air to the current. So does a drag.
          const double wetness = fractions[i] / densities[i];
          const SmallVector<dim> calm = terms.rate * current;
          const SmallVector<dim> pull = calm + wetness * (small_vector(terms.pull) - calm);
          const double drag = (1 - wetness) * norm(velocities[i] - current) / column;
          inertias[i] = 1 / length + terms.rate / 2 + drag;
          forces[i] = (1 / length) * advected + 0.5 * (pull + layer_forces[i]) + drag * current -
                      gravity * contrast * wetness * gradient;
          layer_forces[i] = pull;
          velocities[i] = advected;
        });
    const auto response = [&](std::size_t i) { return gravity / densities[i]; };
    if (viscous)
    {
      viscous->densities = densities;
      for (std::size_t i = 0; i < mesh.points.size(); ++i)
        viscous->viscosities[i] =
            (1 - fractions[i]) * viscosities[0] + fractions[i] * viscosities[1];
      if (!viscous->add_force(inertias, next, response, forces))
        return false;
    }

    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      projection.set_terms(i, head_terms[i].gain, -head_terms[i].sink - volume_outflow[i],
                           (1 / inertias[i]) * forces[i], uniform<dim>(response(i) / inertias[i]));
    if (!projection.solve(0, next, /*slack=*/10))
      return false;
    mesh.for_each_point(next,
                        [&](std::size_t i, double pressure, const SmallVector<dim> &gradient)
                        {
                          const SmallVector<dim> velocity =
                              (1 / inertias[i]) * (forces[i] - response(i) * gradient);
                          accelerations[i] = (1 / length) * (velocity - velocities[i]);
                          velocities[i] = velocity;
                          layer_forces[i] -= head_terms[i].rate * velocity;
                          sinks[i] = head_terms[i].sink + head_terms[i].gain * pressure;
                        });
    pressures.push(next);
    return true;
  }

  /// The layers at a point: their sink without the new pressure, its gain with that, and K.
  struct LayerAction
  {
    double sink;
    double gain;
    double rate;
  };

  double contrast;
  double column;
  std::array<double, 2> viscosities; ///< Of air and water, over the density of water.
  double wave_step = 0;
  LevelSet<dim> level_set;
  const Staggered &surfaces = level_set.surfaces;
  const std::vector<double> &fractions = level_set.fractions;
  HeadEquation<dim> projection;
  std::vector<double> volume_outflow;
  Vector next = mesh.make_heads();
  Vector heights = next;

  /// With the level set, these make up the state. The pressure is P / (rho g) of water.
  Staggered pressures;
  PointVectors<dim> velocities;
  PointVectors<dim> accelerations =
      mesh.make_point_vectors(); ///< Of the last step, without advection.
  PointVectors<dim> layer_forces = accelerations;
  std::vector<double> sinks = std::vector<double>(mesh.points.size());
  double last_span = 0; ///< The time between the two staggered values.

  /// These hold only within a step.
  std::vector<double> densities = sinks;
  std::vector<double> inertias = sinks;
  std::vector<double> past_heads = sinks;
  std::vector<double> guesses = sinks;
  PointVectors<dim> drifts = accelerations;
  PointVectors<dim> forces = accelerations;
  PointVectors<dim> stage = accelerations;
  PointVectors<dim> carriers = accelerations;
  PointVectors<dim> advection = accelerations;
  std::vector<LayerAction> head_terms = std::vector<LayerAction>(sinks.size());

  /// The scalars, extrapolated to the end of the step for the output.
  mutable struct
  {
    Vector heads;
    Vector surfaces;
    std::vector<double> fractions;
    bool is_current = false;
  } shown{next, next, sinks};
};
} // namespace

template <int dim>
std::unique_ptr<TankStepper<dim>> make_two_phase_stepper(const TankMesh<dim> &mesh,
                                                         const TankPlan &plan, const Case &settings)
{
  return std::make_unique<TwoPhaseStepper<dim>>(mesh, plan, settings);
}

template std::unique_ptr<TankStepper<2>> make_two_phase_stepper(const TankMesh<2> &,
                                                                const TankPlan &, const Case &);
template std::unique_ptr<TankStepper<3>> make_two_phase_stepper(const TankMesh<3> &,
                                                                const TankPlan &, const Case &);
} // namespace anechoic::wave_tank
