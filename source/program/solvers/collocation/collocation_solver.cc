#include "solvers/collocation/collocation_solver.h"

#include "solvers/collocation/discretization.h"
#include "solvers/collocation/relaxation_nodes.h"
#include "solvers/collocation/time_step.h"
#include "solvers/divergence.h"
#include "solvers/field_function.h"
#include "solvers/source_checks.h"

namespace anechoic::collocation
{
namespace
{
template <int dim>
class AcousticSolver final : public Discretization<dim>
{
  using Base = Discretization<dim>;
  using Base::communicator;
  using Base::equations;
  using Base::layout;
  using Base::norms;
  using Base::stepper;
  using Base::totals;

public:
  AcousticSolver(Case &settings, const Communicator &ranks) : Base(settings, ranks)
  {
    const FieldFunction<dim> initial = initial_state_of<dim>(settings);
    if (!settings.initial_state.empty())
      this->set_initial_state([&](int, int, const SmallVector<dim> &x)
                              { return initial.initial_value(x); });
    double time_step = stable_time_step(layout, settings);
    if (!settings.relaxations.empty())
    {
      stepper->relaxations.emplace(relaxation_nodes(layout, settings, communicator), settings,
                                   communicator);
      time_step = 1 / (1 / time_step + stepper->relaxations->largest_rate() / safe_damping_limit);
    }
    totals.automatic_time_step = communicator.min(time_step);
    warn_of_unseen_sources(layout.mesh, communicator, settings);
    initial_norm = total_norm();
    require_finite_start(initial_norm, settings);
    has_piston = std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                             [](const BoundarySettings &boundary)
                             { return boundary.condition == Condition::prescribed; });
  }

  void step(double time, double time_step) override { stepper->step(time, time_step); }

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

    communicator.agree(
        [&]
        {
          stepper->boundary_data().monitor().require_finite();
          stepper->source_data().monitor().require_finite();
          if (stepper->relaxations)
            stepper->relaxations->monitor.require_finite();
        });
    const auto peak = norms->peak(stepper->values());
    std::vector<double> place(peak.position.entries.begin(), peak.position.entries.end());
    place.push_back(peak.in_layer ? 1 : 0);
    place = communicator.best(peak.size, place);
    const bool in_layer = place.back() > 0;
    place.pop_back();
    throw divergence_error(
        time, point_text(place) + (in_layer ? ", in a layer" : ""),
        advice_to_lower_step(totals.automatic_time_step) +
            (in_layer ? " If that does not help, raise the layer's Frequency shift or Cells."
                      : ""));
  }

  double energy() const override
  {
    return equations.density() / 2 * communicator.sum(norms->squares(stepper->packs()).region);
  }

private:
  double total_norm() const
  {
    const auto squares = norms->squares(stepper->packs());
    return std::sqrt(communicator.sum(squares.region + squares.layers));
  }

  /// The energy estimate: the norm cannot exceed what the initial state, the sources and the
  /// boundaries have put in. A piston does more work the more the domain already resonates.
  double norm_that_data_allow(double time) const
  {
    const OutsideStates<dim> &boundary = stepper->boundary_data();
    const double speed = equations.sound_speed() + norm(equations.mean_flow());
    const double resonance = has_piston ? 1 + time / totals.automatic_time_step : 1;
    const double from_sources =
        (stepper->source_data().monitor().largest +
         (stepper->relaxations ? stepper->relaxations->monitor.largest : 0)) *
        time;
    const double from_boundary = boundary.monitor().largest;
    return initial_norm +
           std::sqrt(communicator.sum(from_sources * from_sources * norms->volume() +
                                      from_boundary * from_boundary * boundary.driven_area() *
                                          speed * (time + totals.automatic_time_step) * resonance));
  }

  double initial_norm = 0;
  bool has_piston = false;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  return std::make_unique<AcousticSolver<dim>>(settings, communicator);
}

template std::unique_ptr<Solver> make_solver<1>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<2>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<3>(Case &, const Communicator &);
} // namespace anechoic::collocation
