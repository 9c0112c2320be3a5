#include "physics/shallow_water/collocation/river_ends.h"
#include "physics/shallow_water/collocation/step_limit.h"
#include "physics/shallow_water/collocation/water_kernel.h"
#include "physics/shallow_water/solvers.h"
#include "physics/shallow_water/water_state.h"
#include "solvers/collocation/discretization.h"
#include "solvers/collocation/relaxation_nodes.h"
#include "solvers/collocation/time_step.h"
#include "solvers/divergence.h"
#include "solvers/nodal_sources.h"

#include <cmath>

namespace anechoic::shallow_water
{
namespace
{
using namespace collocation;

template <int dim>
class WaterSolver final : public Discretization<WaterKernel<dim>>
{
  using Base = Discretization<WaterKernel<dim>>;
  using Base::communicator, Base::layout, Base::stepper, Base::totals;

public:
  WaterSolver(const SolverInput &input, Domain<dim> domain)
      : Base(input, std::move(domain)), water(input.settings), balance(input.settings),
        limit(layout, input.settings)
  {
    const Case &settings = input.settings;
    const FieldFunction<dim> initial = initial_state_of<dim>(settings);
    double largest_wave = 0;
    this->set_initial_state(
        [&](const SmallVector<dim> &x, const std::array<double, 1> &coefficients)
        {
          const double still = coefficients[0];
          const AcousticState<dim> q =
              water.conserved(initial_deviation(initial, water, x, still, settings), still);
          largest_wave = std::max(
              largest_wave, std::abs(q[dim]) / std::sqrt(std::max(still, water.depth(q, still))));
          return q;
        });
    for (const BoundarySettings &boundary : settings.boundaries)
      largest_wave = std::max(largest_wave, std::abs(boundary.incoming.amplitude.value_or(
                                                boundary.incoming.height.value_or(0))) *
                                                water_of(settings).gravity / water.c);
    add_river_ends(input);
    add_relaxations(input);
    warn_of_lost_sources(layout.mesh, input);

    // Once it runs, a wave moves its water too. Each wave that this misses doubles the steps.
    const double extra_speed = 0.05 * water.c + 1.5 * communicator.max(largest_wave);
    totals.automatic_time_step = 1 / communicator.max(limit.rate(stepper->packs(), extra_speed));
    rate = communicator.max(limit.rate(stepper->packs()));
    totals.step_limit = describe_step_limit<dim>(
        layout, [&](int cell) { return deepest_waves(cell); }, input);
    totals.balance_names = {"volume"};
    totals.divides_steps = true;
  }

  void step(double time, double time_step) override
  {
    double remaining = time_step;
    while (true)
    {
      const double parts = std::ceil(remaining * rate);
      const double length = remaining / parts;
      stepper->step(time + time_step - remaining, length);
      remaining -= length;
      rate = communicator.max(limit.rate(stepper->packs()));
      // As a node runs dry its velocity grows without bound, and the steps would shrink for ever.
      if (!(rate * totals.automatic_time_step < 1000))
        stop(time + time_step - remaining);
      if (parts == 1)
        return;
      ++totals.extra_steps;
    }
  }

  void transfer_state(StateArchive &archive) override
  {
    Base::transfer_state(archive);
    rate = communicator.max(limit.rate(stepper->packs()));
  }

  /// Each step has checked that.
  void require_bounded(double) const override {}

  double energy() const override { return integrals()[0]; }
  std::vector<double> balances() const override { return {integrals()[1]}; }

private:
  void add_river_ends(const SolverInput &input)
  {
    const std::vector<BoundarySettings> &boundaries = input.settings.boundaries;
    if (std::none_of(boundaries.begin(), boundaries.end(), is_river_end))
      return;
    auto ends = std::make_unique<RiverEnds<dim>>(layout, stepper->faces().computed_faces,
                                                 stepper->values(), input);
    limit.extra_rate += ends->fastest_rate() / safe_damping_limit;
    stepper->face_memories.push_back(std::move(ends));
    for (const BoundarySettings &boundary : boundaries)
      if (is_river_end(boundary) && boundary.adjustment_time)
        totals.boundaries.push_back(fmt::format(
            "{} is restored in a time of {:.3g}, and reflects less than a tenth of waves whose "
            "period is below {:.3g}",
            boundary.name, *boundary.adjustment_time, 0.2 * M_PI * *boundary.adjustment_time));
  }

  void add_relaxations(const SolverInput &input)
  {
    if (input.settings.relaxations.empty())
      return;
    Relaxations<dim> &zones = stepper->relaxations.emplace(
        relaxation_nodes(layout, input,
                         [&](int cell, int node) { return this->coefficients(cell, node)[0]; }),
        input);
    zones.to_unknowns = [this](const RelaxationData<dim> &zone, AcousticState<dim> data,
                               double still, double scalar)
    {
      for (int d = 0; d < dim && zone.gives_velocity(); ++d)
        data[d] -= water.current[d];
      data[dim] = zone.observes(dim) ? data[dim] : scalar;
      return water.conserved(data, still);
    };
    limit.extra_rate += zones.largest_rate() / safe_damping_limit;
  }

  LinearAcoustics<dim> deepest_waves(int cell) const
  {
    double level = 0;
    for (int node = 0; node < layout.n_nodes; ++node)
      level = std::max(level, layout.template coefficients<WaterKernel<dim>>(cell, node)[0]);
    return LinearAcoustics<dim>(water.c * std::sqrt(level), 1, water.current);
  }

  std::vector<double> integrals() const
  {
    return communicator.sum(this->norms->template integrals<WaterKernel<dim>, 2>(
        stepper->packs(), false,
        [&](const AcousticState<dim, Pack> &q, const std::array<Pack, 1> &still)
        { return balance.densities(water.deviation(q, still[0]), water.depth(q, still[0])); }));
  }

  [[noreturn]] void stop(double time) const
  {
    communicator.agree([&] { stepper->require_finite_data(); });
    // A dry node spoils its neighbours within the step, so the place is good to a few cells.
    const auto dryness = [&](const AcousticState<dim> &q, const std::array<double, 1> &still)
    {
      const double depth = water.depth(q, still[0]);
      return std::isnan(depth) ? 1 / still[0] : -depth;
    };
    const auto [place, is_in_layer] = this->worst_node(dryness);
    if (is_in_layer && !totals.layer_instability.empty())
      throw divergence_error(time, point_text(place) + ", in a layer", totals.layer_instability);
    throw dry_land_error(time, place);
  }

  ShallowWater<dim> water;
  WaterBalance balance;
  StepLimit<dim> limit;
  double rate = 0;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_collocation_solver(const SolverInput &input, Domain<dim> domain)
{
  return std::make_unique<WaterSolver<dim>>(input, std::move(domain));
}

template std::unique_ptr<Solver> make_collocation_solver(const SolverInput &, Domain<1>);
template std::unique_ptr<Solver> make_collocation_solver(const SolverInput &, Domain<2>);
} // namespace anechoic::shallow_water
