#include "input/expression.h"
#include "physics/free_surface/tank/smooth_gradient.h"
#include "physics/free_surface/tank/tank_stepper.h"
#include "physics/free_surface/tank/velocity_filter.h"

#include <anechoic/assembly/bdf2.h>

namespace anechoic::wave_tank
{
namespace
{
/// Advances water alone by BDF2. The head is itself the level set, so that needs no transport of
/// its own and no reinitialisation; doc/tank-method.md has the equations.
template <int dim>
class OnePhaseStepper final : public TankStepper<dim>
{
public:
  OnePhaseStepper(const TankMesh<dim> &tank, const TankPlan &plan, const Case &settings)
      : TankStepper<dim>(tank, plan, settings), now{mesh.make_heads(),
                                                    this->initial_velocities(settings),
                                                    std::vector<double>(mesh.points.size())},
        equation(mesh, profile, settings.discretization), smooth_gradient(mesh),
        air_drag(0.02 * 2 * M_PI / plan.shortest_period),
        viscosity(settings.medium.viscosity / settings.medium.density), forces(now.velocities),
        carriers(forces), inertias(mesh.points.size()), head_terms(mesh.points.size())
  {
    const std::string &formula = settings.initial_state.own_scalar;
    const Expression elevation(formula.empty() ? "0" : formula,
                               settings.place("Initial state/Elevation"));
    mesh.interpolate([&](const SmallVector<dim> &x) { return elevation.finite_value(x, 0); },
                     now.heads);
    mesh.for_each_point(now.heads, [&](std::size_t i, double head, const SmallVector<dim> &)
                        { now.fractions[i] = profile(head - mesh.points[i].height()); });
    guess = now;
    if (norm(current) > 0)
      lead_current_around_bed();
    before = now;
    measure_steepness();
    expected_volumes.fill(mesh.integral(now.fractions));
  }

  bool step(double time, double length) override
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
    double lost = find_outflow(mesh, current, profile, {&guess.heads}, outflow);
    if (!find_forces(time + length, weights))
      return false;
    set_terms(weights);
    if (!equation.solve(weights.rate, guess.heads))
      return false;

    mesh.for_each_point(guess.heads,
                        [&](std::size_t i, double head, const SmallVector<dim> &gradient)
                        {
                          lost += mesh.points[i].weight * guess.fractions[i] *
                                  (head_terms[i][0] * head - head_terms[i][1]);
                          guess.velocities[i] =
                              (1 / inertias[i]) * (forces[i] - gravity * gradient);
                          guess.fractions[i] = profile(head - mesh.points[i].height());
                        });
    expected_volumes = {expected_volumes[0] +
                            (weights.of_past[1] * (expected_volumes[1] - expected_volumes[0]) -
                             mesh.communicator.sum(lost)) /
                                weights.rate,
                        expected_volumes[0]};
    filter_velocity(mesh, uniform_density, steepness * length, guess.velocities);
    before.swap(now);
    now.swap(guess);
    measure_steepness();
    last_length = length;
    return true;
  }

  /// The advection is explicit. Along the surface it allows a shorter step than across it.
  double stable_step() const override
  {
    constexpr double sideways = 2.5;
    double fastest = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      SmallVector<dim> weighted = sideways * carrier(now, i);
      weighted[dim - 1] /= sideways;
      double rate = 0;
      for (const SmallVector<dim> &axis : mesh.points[i].axis_gradients)
        rate += std::abs(dot(axis, weighted));
      fastest = std::max(fastest, rate);
    }
    return this->step_for_rate(fastest, 0.125);
  }

  TankFields<dim> fields() const override
  {
    return {now.heads, now.heads, now.velocities, now.fractions, profile, 1};
  }

  double volume_error() const override
  {
    return mesh.integral(now.fractions) - expected_volumes[0];
  }

  void transfer_state(StateArchive &archive, const std::function<void(Record &)> &rest) override
  {
    archive.common(
        [&](Record &record)
        {
          record(last_length);
          for (double &volume_then : expected_volumes)
            record(volume_then);
          record(equation.n_iterations);
          record(equation.n_builds);
          rest(record);
        });
    before.heads.update_ghost_values();
    archive.cells(mesh.ids,
                  [&](std::size_t cell, Record &record)
                  {
                    for (State *state : {&now, &before})
                      for (int q = 0; q < n_points<dim>; ++q)
                      {
                        record(state->heads.local_element(mesh.cells[cell].nodes[q]));
                        record(state->fractions[cell * n_points<dim> + q]);
                        for (double &component :
                             state->velocities[cell * n_points<dim> + q].entries)
                          record(component);
                      }
                  });
    measure_steepness();
  }

  double bytes() const override
  {
    return equation.bytes() +
           static_cast<double>(mesh.points.size() * (7 * dim + 7) * sizeof(double));
  }
  std::int64_t n_iterations() const override { return equation.n_iterations; }
  std::int64_t n_builds() const override { return equation.n_builds; }

private:
  using TankStepper<dim>::mesh;
  using TankStepper<dim>::profile;
  using TankStepper<dim>::gravity;
  using TankStepper<dim>::current;
  using TankStepper<dim>::viscous;
  using TankStepper<dim>::last_length;

  struct State
  {
    void swap(State &other) noexcept
    {
      heads.swap(other.heads);
      velocities.swap(other.velocities);
      fractions.swap(other.fractions);
    }

    Vector heads; ///< with ghosts
    PointVectors<dim> velocities;
    std::vector<double> fractions;
  };

  /// A rate of change is rate times the new value, less these times the last two.
  struct Weights
  {
    double rate;
    std::array<double, 2> of_past;
  };

  static double wetness(double fraction) { return fraction / mobility(fraction); }

  /// The share of the velocity that is a flux of volume. Air that carried a flux sideways would act
  /// as depth, and waves would run too fast.
  static SmallVector<dim> flux_shares(double fraction)
  {
    SmallVector<dim> shares = uniform<dim>(fraction);
    shares[dim - 1] = mobility(fraction);
    return shares;
  }

  /// Under gentle waves only the current carries the air, since a wind would grow there unnoticed.
  /// Under steep ones the velocity of the water must carry it: the stored vertical velocity falls
  /// to zero at the top of the smeared surface, and that edge would otherwise disturb the head.
  SmallVector<dim> carrier(const State &state, std::size_t i) const
  {
    constexpr double least_wetness = 0.3;
    const double wet = wetness(state.fractions[i]);
    const SmallVector<dim> &u = state.velocities[i];
    SmallVector<dim> result = current + (wet + steepness * (1 - wet)) * (u - current);
    result[dim - 1] = (wet + steepness * (1 / std::max(wet, least_wetness) - wet)) * u[dim - 1];
    return result;
  }

  void measure_steepness()
  {
    double square = 0;
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      const SmallVector<dim> wave = now.velocities[i] - current;
      square = std::max(square, now.fractions[i] > 0.5 ? dot(wave, wave) : 0);
    }
    steepness = std::min(16 * mesh.communicator.max(square) / (gravity * profile.width), 1.);
  }

  /// Removes the divergence of the initial velocity, by an impulse that vanishes at the surface.
  void lead_current_around_bed()
  {
    find_outflow(mesh, current, profile, {&now.heads}, outflow);
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      const double fraction = now.fractions[i];
      const SmallVector<dim> shares = flux_shares(fraction);
      SmallVector<dim> drive;
      for (int d = 0; d < dim; ++d)
        drive[d] = shares[d] * now.velocities[i][d];
      equation.set_terms(i, fraction * (1 - fraction) / std::pow(profile.width, 2), -outflow[i],
                         drive, shares);
    }
    mesh.for_each_point(this->find_impulse(equation),
                        [&](std::size_t i, double, const SmallVector<dim> &gradient)
                        { now.velocities[i] -= gradient; });
  }

  bool find_forces(double new_time, const Weights &weights)
  {
    mesh.for_each_point(guess.heads,
                        [&](std::size_t i, double head, const SmallVector<dim> &)
                        {
                          guess.fractions[i] = profile(head - mesh.points[i].height());
                          carriers[i] = carrier(guess, i);
                        });
    mesh.exchange(guess.velocities);
    mesh.exchange(carriers);
    compute_advection(mesh, {current, steepness}, guess.velocities, carriers, forces);
    mesh.for_each_point(guess.heads,
                        [&](std::size_t i, double head, const SmallVector<dim> &)
                        {
                          const auto terms =
                              this->layer_terms(i, new_time, guess.velocities[i], head);
                          const double drag = air_drag * (1 - wetness(guess.fractions[i]));
                          inertias[i] = weights.rate + terms.rate + drag;
                          forces[i] = weights.of_past[0] * now.velocities[i] +
                                      weights.of_past[1] * before.velocities[i] - forces[i] +
                                      small_vector(terms.pull) + drag * current;
                          head_terms[i] = {terms.head_rate, terms.head_pull};
                        });
    if (!viscous)
      return true;
    // A stress that is weighted by the mobility leaves the surface free of shear.
    for (std::size_t i = 0; i < mesh.points.size(); ++i)
    {
      viscous->densities[i] = mobility(guess.fractions[i]);
      viscous->viscosities[i] = viscosity * viscous->densities[i];
    }
    return viscous->add_force(
        inertias, guess.heads, [&](std::size_t) { return gravity; }, forces);
  }

  void set_terms(const Weights &weights)
  {
    // The diffusion acts on what the mesh cannot resolve. On the whole gradient, it would take a
    // tenth of a steep wave's height in each wavelength; on none of it, the step is barely stable.
    constexpr double spared = 0.98;
    const PointVectors<dim> &smooth = smooth_gradient.of(guess.heads);
    mesh.for_each_point(
        guess.heads,
        [&](std::size_t i, double head, const SmallVector<dim> &)
        {
          // This keeps steep waves stable within the smeared surface, and is of third order in
          // small ones.
          const double fraction = guess.fractions[i];
          const double speed = norm(guess.velocities[i] - current);
          const double diffusion = std::min(0.25, 4 * speed * speed / (gravity * profile.width)) *
                                   speed * profile.width *
                                   profile.slope(head - mesh.points[i].height(), fraction);
          const SmallVector<dim> shares = (1 / inertias[i]) * flux_shares(fraction);
          SmallVector<dim> drive;
          SmallVector<dim> conductance;
          for (int d = 0; d < dim; ++d)
          {
            drive[d] = shares[d] * forces[i][d] + spared * diffusion * smooth[i][d];
            conductance[d] = shares[d] * gravity + diffusion;
          }
          const double past =
              weights.of_past[0] * now.fractions[i] + weights.of_past[1] * before.fractions[i];
          equation.set_terms(i, fraction * head_terms[i][0],
                             past + fraction * head_terms[i][1] - outflow[i], drive, conductance);
        });
  }

  State now;
  State before;
  State guess;
  HeadEquation<dim> equation;
  SmoothGradient<dim> smooth_gradient;
  double air_drag;
  double viscosity;
  std::array<double, 2> expected_volumes{};
  /// 0 for small waves, and 1 once their velocity head is a thirty-second of the surface's width.
  double steepness = 0;
  const std::vector<double> uniform_density = std::vector<double>(mesh.points.size(), 1);

  /// The new velocity is (force - gravity grad psi) / inertia.
  PointVectors<dim> forces;
  PointVectors<dim> carriers;
  std::vector<double> inertias;
  std::vector<std::array<double, 2>> head_terms; ///< the layers' rate and pull
  std::vector<double> outflow;
};
} // namespace

template <int dim>
std::unique_ptr<TankStepper<dim>> make_one_phase_stepper(const TankMesh<dim> &mesh,
                                                         const TankPlan &plan, const Case &settings)
{
  return std::make_unique<OnePhaseStepper<dim>>(mesh, plan, settings);
}

template std::unique_ptr<TankStepper<2>> make_one_phase_stepper(const TankMesh<2> &,
                                                                const TankPlan &, const Case &);
template std::unique_ptr<TankStepper<3>> make_one_phase_stepper(const TankMesh<3> &,
                                                                const TankPlan &, const Case &);
} // namespace anechoic::wave_tank
