#pragma once

#include "solvers/collocation/discretization.h"
#include "solvers/collocation/relaxation_nodes.h"
#include "solvers/collocation/time_step.h"
#include "solvers/divergence.h"
#include "solvers/field_function.h"
#include "solvers/medium_summary.h"
#include "solvers/nodal_sources.h"

namespace anechoic::collocation
{
/// The collocation solver for a linear kernel, whose data bound the solution. Unless it stores
/// fluxes, its energy is the square of its fields, and its waves are nowhere faster than far away.
template <typename Kernel>
class BoundedSolver final : public Discretization<Kernel>
{
  using Base = Discretization<Kernel>;
  using Base::communicator, Base::dim, Base::equations, Base::layout, Base::norms, Base::stepper,
      Base::totals;

public:
  BoundedSolver(const SolverInput &input, Domain<dim> domain) : Base(input, std::move(domain))
  {
    const Case &settings = input.settings;
    const FieldFunction<dim> initial = initial_state_of<dim>(settings);
    if (!settings.initial_state.empty())
      this->set_initial_state(
          [&](const SmallVector<dim> &x, const auto &coefficients)
          { return this->kernel.from_wave(initial.initial_value(x), coefficients); });
    const MediumSummary<dim> medium(layout.mesh, input, totals);
    contrast = medium.contrast;
    const auto waves_in = [&](int cell) { return medium.fastest_in(cell); };
    double time_step = stable_time_step<dim>(layout, waves_in, settings);
    totals.step_limit = describe_step_limit<dim>(layout, waves_in, input);
    const double without_relaxation = communicator.min(time_step);
    if (!settings.relaxations.empty())
    {
      stepper->relaxations.emplace(relaxation_nodes(layout, input), input);
      time_step = 1 / (1 / time_step + stepper->relaxations->largest_rate() / safe_damping_limit);
    }
    totals.automatic_time_step = communicator.min(time_step);
    if (totals.automatic_time_step < 0.7 * without_relaxation)
      totals.step_limit = "the Rate of a Relaxation";
    warn_of_lost_sources(layout.mesh, input);
    initial_norm = total_norm();
    require_finite_start(initial_norm, settings);
    has_piston = std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                             [](const BoundarySettings &boundary)
                             { return boundary.condition == Condition::prescribed; });
  }

  void step(double time, double time_step) override
  {
    longest_step = std::max(longest_step, time_step);
    stepper->step(time, time_step);
  }

  void transfer_state(StateArchive &archive) override
  {
    Base::transfer_state(archive);
    // That stands for what the data have fed in so far.
    if (archive.is_loading())
      initial_norm = std::max(initial_norm, total_norm());
  }

  void require_bounded(double time) const override
  {
    const double norm = total_norm();
    const double allowed = divergence_slack * norm_that_data_allow(time);
    if (std::isfinite(norm) && norm <= allowed)
      return;

    communicator.agree([&] { stepper->require_finite_data(); });
    const auto [place, in_layer] =
        this->worst_node([](const StateOf<Kernel> &q, const auto &)
                         { return std::isnan(anechoic::norm(q)) ? never : anechoic::norm(q); });
    throw divergence_error(time, point_text(place) + (in_layer ? ", in a layer" : ""),
                           explicit_remedy(longest_step, totals, in_layer));
  }

  double energy() const override
  {
    return equations.density() / 2 * communicator.sum(squares(false));
  }

private:
  double squares(bool over_layers) const
  {
    return norms->template integrals<Kernel, 1>(
        stepper->packs(), over_layers,
        [](const StateOf<Kernel, Pack> &q, [[maybe_unused]] const auto &coefficients)
        {
          if constexpr (Kernel::stores_fluxes)
            return SmallVector<1, Pack>{{Kernel::squares(q, coefficients)}};
          else
            return SmallVector<1, Pack>{{dot(q, q)}};
        })[0];
  }

  double total_norm() const { return std::sqrt(communicator.sum(squares(false) + squares(true))); }

  /// The energy estimate: the norm cannot exceed what the initial state, the sources and the
  /// boundaries have put in. A piston does more work the more the domain already resonates.
  double norm_that_data_allow(double time) const
  {
    const OutsideStates<Kernel> &boundary = stepper->boundary_data();
    const double speed = equations.sound_speed() + norm(equations.mean_flow());
    const double resonance = has_piston ? 1 + time / totals.automatic_time_step : 1;
    const double from_sources =
        (stepper->source_data().monitor().largest +
         (stepper->relaxations ? stepper->relaxations->monitor.largest : 0)) *
        time;
    const double from_boundary = boundary.monitor().largest;
    return initial_norm +
           contrast * std::sqrt(communicator.sum(
                          from_sources * from_sources * norms->volume() +
                          from_boundary * from_boundary * boundary.driven_area() * speed *
                              (time + totals.automatic_time_step) * resonance));
  }

  double initial_norm = 0;
  double contrast = 1; ///< As in MediumSummary.
  bool has_piston = false;
  double longest_step = 0;
};

} // namespace anechoic::collocation
