#include "solvers/collocation/water_solver.h"

#include "solvers/collocation/discretization.h"
#include "solvers/collocation/water_step_limit.h"
#include "solvers/water_state.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
class WaterSolver final : public Discretization<dim>
{
  using Base = Discretization<dim>;
  using Base::communicator;
  using Base::layout;
  using Base::stepper;
  using Base::totals;

public:
  WaterSolver(Case &settings, const Communicator &ranks)
      : Base(settings, ranks), water(settings), balance(settings), limit(layout, settings)
  {
    const FieldFunction<dim> initial = initial_state_of<dim>(settings);
    double largest_wave = 0;
    this->set_initial_state(
        [&](int cell, int node, const SmallVector<dim> &x)
        {
          const double still = layout.still_depth(cell, node);
          const AcousticState<dim> q =
              water.conserved(initial_deviation(initial, water, x, still, settings), still);
          largest_wave = std::max(
              largest_wave, std::abs(q[dim]) / std::sqrt(std::max(still, water.depth(q, still))));
          return q;
        });
    for (const BoundarySettings &boundary : settings.boundaries)
      largest_wave = std::max(largest_wave, std::abs(boundary.incoming.amplitude.value_or(0)) *
                                                settings.medium.gravity / water.c);
    // Once it runs, a wave moves its water too. Each wave that this misses doubles the steps.
    const double extra_speed = 0.05 * water.c + 1.5 * communicator.max(largest_wave);
    totals.automatic_time_step = 1 / communicator.max(limit.rate(stepper->packs(), extra_speed));
    rate = communicator.max(limit.rate(stepper->packs()));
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
  AcousticState<dim> for_output(const AcousticState<dim> &q, int cell, int node) const override
  {
    return water.total(q, layout.still_depth(cell, node));
  }

  std::vector<double> integrals() const
  {
    return communicator.sum(this->norms->template water_integrals<2>(
        stepper->packs(), [&](const AcousticState<dim, Pack> &q, const Pack &still)
        { return balance.densities(water.deviation(q, still), water.depth(q, still)); }));
  }

  [[noreturn]] void stop(double time) const
  {
    communicator.agree([&] { stepper->boundary_data().monitor().require_finite(); });
    // A dry node spoils its neighbours within the step, so the place is good to a few cells.
    double worst = -never;
    SmallVector<dim> place;
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        const double depth = water.depth(layout.state(stepper->values(), cell, node),
                                         layout.still_depth(cell, node));
        if (const double badness = std::isnan(depth) ? 1 / layout.still_depth(cell, node) : -depth;
            badness > worst)
        {
          worst = badness;
          place = layout.nodes(cell)[node];
        }
      }
    throw dry_land_error(time,
                         communicator.best(worst, {place.entries.begin(), place.entries.end()}));
  }

  ShallowWater<dim> water;
  WaterBalance balance;
  StepLimit<dim> limit;
  double rate = 0;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_water_solver(Case &settings, const Communicator &communicator)
{
  return std::make_unique<WaterSolver<dim>>(settings, communicator);
}

template std::unique_ptr<Solver> make_water_solver<1>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_water_solver<2>(Case &, const Communicator &);
} // namespace anechoic::collocation
