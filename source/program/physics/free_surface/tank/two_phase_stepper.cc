#include "physics/free_surface/tank/smooth_gradient.h"
#include "physics/free_surface/tank/tank_stepper.h"
#include "physics/free_surface/tank/velocity_filter.h"

namespace anechoic::wave_tank
{
namespace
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
        level_set(mesh, profile, settings.discretization),
        projection(mesh, profile, settings.discretization, true), smooth_gradient(mesh),
        next(mesh.make_heads()), surfaces{next, next}, pressures{next, next},
        velocities(this->initial_velocities(settings)), accelerations(mesh.make_point_vectors()),
        layer_forces(accelerations), sinks(mesh.points.size()), fractions(sinks),
        new_fractions(sinks), densities(sinks), diffusions(sinks), inertias(sinks),
        drifts(accelerations), forces(accelerations), stage(accelerations), carriers(accelerations),
        head_terms(sinks.size()), shown{next, next, sinks}
  {
    mesh.interpolate([&](const SmallVector<dim> &x)
                     { return x[dim - 1] + plan.initial_surface->signed_distance(in_3d(x)); },
                     surfaces.latest);
    surfaces.earlier = surfaces.latest;
    mesh.interpolate([](const SmallVector<dim> &x) { return x[dim - 1]; }, heights);
    find_fractions(surfaces.latest, fractions);
    expected_volume = mesh.integral(fractions);
    this->find_outflow({}, volume_outflow);
    find_wave_step(plan);
    remove_divergence();
  }

  bool step(double time, double length) override
  {
    shown.is_current = false;
    const double span = (length + last_length) / 2;
    const double ahead = last_span > 0 ? span / last_span : 0;
    if (!move_surface(span, ahead))
      return false;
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
      find_fractions(shown.surfaces, shown.fractions);
      shown.is_current = true;
    }
    return {shown.heads, shown.surfaces, velocities, shown.fractions, profile, contrast};
  }

  double volume_error() const override { return mesh.integral(fractions) - expected_volume; }

  void transfer_state(StateArchive &archive, const std::function<void(Record &)> &rest) override
  {
    archive.common(
        [&](Record &record)
        {
          for (double *number : {&last_length, &last_span, &expected_volume})
            record(*number);
          for (HeadEquation<dim> *equation : {&level_set, &projection})
          {
            record(equation->n_iterations);
            record(equation->n_builds);
          }
          rest(record);
        });
    const std::array scalars{&surfaces.latest, &surfaces.earlier, &pressures.latest,
                             &pressures.earlier};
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
    find_fractions(surfaces.latest, fractions);
    shown.is_current = false;
  }

  double bytes() const override
  {
    return level_set.bytes() + projection.bytes() +
           static_cast<double>(mesh.points.size() * (9 * dim + 15) * sizeof(double));
  }
  std::int64_t n_iterations() const override
  {
    return level_set.n_iterations + projection.n_iterations;
  }
  std::int64_t n_builds() const override { return level_set.n_builds + projection.n_builds; }

private:
  using TankStepper<dim>::mesh;
  using TankStepper<dim>::profile;
  using TankStepper<dim>::gravity;
  using TankStepper<dim>::current;
  using TankStepper<dim>::viscous;
  using TankStepper<dim>::last_length;

  static SmallVector<dim> isotropic(double value)
  {
    SmallVector<dim> diagonal;
    diagonal.entries.fill(value);
    return diagonal;
  }

  double density_of(double fraction) const { return 1 - contrast * (1 - fraction); }

  void find_fractions(const Vector &surface, std::vector<double> &result) const
  {
    mesh.for_each_point(surface, [&](std::size_t i, double value, const SmallVector<dim> &)
                        { result[i] = profile(value - mesh.points[i].height()); });
  }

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
                           isotropic(1 / density_of(fractions[i])));
    Vector impulse = mesh.make_heads();
    if (projection.solve(0, impulse, 1e-4))
      mesh.for_each_point(impulse, [&](std::size_t i, double, const SmallVector<dim> &gradient)
                          { velocities[i] -= (1 / density_of(fractions[i])) * gradient; });
  }

  /// One conservative equation transports the level set, and keeps it a distance.
  bool move_surface(double span, double ahead)
  {
    surfaces.extrapolate(ahead, next);
    expected_surface = next;
    find_fractions(next, new_fractions);
    double square = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      square = std::max(square, fractions[i] > 0.5 ? dot(velocities[i], velocities[i]) : 0);
    const double top_speed = std::sqrt(mesh.communicator.max(square));
    const double wave_speed = std::sqrt(gravity * column);
    // The surface is restored about as fast as the flow can distort it, and a gentle one distorts
    // it less.
    const double restoring = top_speed * std::clamp(2 * top_speed / wave_speed, 0.2, 0.5);
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
      diffusions[i] = 1e-4 * wave_speed + restoring * new_fractions[i] * (1 - new_fractions[i]);

    // The flux is frozen in each pass. A single pass is unstable in a current.
    double lost = 0;
    for (const bool is_last : {false, true})
    {
      const SmallVector<dim> up = unit_vector<dim>(dim - 1);
      const PointVectors<dim> &slopes = smooth_gradient.of(is_last ? next : surfaces.latest);
      lost = this->find_outflow({&surfaces.latest, &next}, water_outflow);
      for (std::size_t i = 0; i < mesh.points.size(); ++i)
      {
        const SmallVector<dim> normal = slopes[i] - up;
        drifts[i] = diffusions[i] * (up + (1 / std::max(norm(normal), 0.5)) * normal);
        level_set.set_terms(i, 0, fractions[i] / span - sinks[i] - water_outflow[i],
                            (fractions[i] + new_fractions[i]) / 2 * velocities[i] + drifts[i],
                            isotropic(diffusions[i]));
      }
      if (!level_set.solve(1 / span, next, is_last ? 100 : 1000))
        return false;
      if (!is_last)
        find_fractions(next, new_fractions);
    }
    level_set.restore_volume(next);
    surfaces.push(next);
    expected_volume -= span * (mesh.communicator.sum(lost) + mesh.integral(sinks));

    // Momentum follows the whole flux of mass, the part that restores the distance included.
    mesh.for_each_point(surfaces.latest,
                        [&](std::size_t i, double surface, const SmallVector<dim> &gradient)
                        {
                          fractions[i] = profile(surface - mesh.points[i].height());
                          densities[i] = density_of(fractions[i]);
                          drifts[i] =
                              (contrast / densities[i]) * (drifts[i] - diffusions[i] * gradient);
                        });
    mesh.exchange(drifts);
    return true;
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
    PointVectors<dim> &advection = advection_storage;
    advection.resize(forces.size());
    for (int done = 0; done < n_parts; ++done)
    {
      // The Runge-Kutta method of Shu and Osher, of third order.
      stage = forces;
      for (const double share : {1., 1. / 4, 2. / 3})
      {
        mesh.exchange(stage);
        for (std::size_t i = 0; i < stage.size(); ++i)
          carriers[i] = stage[i] + drifts[i];
        compute_advection(mesh, {current, true}, stage, carriers, advection);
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
                               (surface - expected_surface.local_element(i));
    }
    next.update_ghost_values();
  }

  /// Adds gravity, the layers and the pressure. The layers' sink is taken at the end of the step,
  /// where the velocity is, so the head is extrapolated to that time.
  bool project(double time, double length, double ahead)
  {
    guess_pressure(ahead);
    const double beyond = last_length > 0 ? length / (length + last_length) : 0;
    std::vector<double> &past_heads = new_fractions;
    std::vector<double> &guesses = diffusions;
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
                           (1 / inertias[i]) * forces[i], isotropic(response(i) / inertias[i]));
    if (!projection.solve(0, next, 10))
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
  HeadEquation<dim> level_set;
  HeadEquation<dim> projection;
  SmoothGradient<dim> smooth_gradient;
  std::vector<double> volume_outflow;
  Vector next;
  Vector heights = next;
  Vector expected_surface = next;

  /// These make up the state. The pressure is P / (rho g) of water, without its hydrostatic part.
  Staggered surfaces;
  Staggered pressures;
  PointVectors<dim> velocities;
  PointVectors<dim> accelerations; ///< Of the last step, without advection.
  PointVectors<dim> layer_forces;
  std::vector<double> sinks;
  std::vector<double> fractions;
  double last_span = 0; ///< The time between the two staggered values.
  double expected_volume = 0;

  std::vector<double> new_fractions;
  std::vector<double> densities;
  std::vector<double> diffusions;
  std::vector<double> inertias;
  std::vector<double> water_outflow;
  PointVectors<dim> drifts;
  PointVectors<dim> forces;
  PointVectors<dim> stage;
  PointVectors<dim> carriers;
  PointVectors<dim> advection_storage;
  std::vector<LayerAction> head_terms;

  /// The scalars, extrapolated to the end of the step for the output.
  mutable struct
  {
    Vector heads;
    Vector surfaces;
    std::vector<double> fractions;
    bool is_current = false;
  } shown;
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
