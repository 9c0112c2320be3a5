#include "solvers/collocation/collocation_solver.h"

#include "solvers/collocation/norms.h"
#include "solvers/collocation/relaxation_nodes.h"
#include "solvers/collocation/stepper.h"
#include "solvers/collocation/time_step.h"
#include "solvers/field_function.h"
#include "solvers/probes.h"
#include "solvers/source_checks.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic::collocation
{
namespace
{
template <int dim>
class CollocationSolver final : public Solver
{
public:
  CollocationSolver(Case &settings, const Communicator &ranks)
      : communicator(ranks), equations(acoustics_of<dim>(settings)),
        layout(distribute(make_domain<dim>(settings, ranks), settings, ranks),
               *settings.discretization.degree),
        probes(layout.mesh, settings, ranks)
  {
    double time_step = 0;
    communicator.agree(
        [&]
        {
          at_place(mesh_place(settings),
                   [&]
                   {
                     time_step = stable_time_step(layout, settings);
                     norms.emplace(layout);
                     stepper.emplace(layout, settings, communicator);
                   });
          set_initial_state(settings);
          stepper->initialize_layers();
        });
    if (!settings.relaxations.empty())
    {
      stepper->relaxations.emplace(relaxation_nodes(layout, settings, communicator), settings,
                                   communicator);
      time_step = 1 / (1 / time_step + stepper->relaxations->largest_rate() / safe_damping_limit);
    }
    describe_mesh(layout.mesh, settings, communicator, totals);
    gather_facts(time_step);
    warn_of_unseen_sources(layout.mesh, communicator, settings);
    initial_norm = total_norm();
    if (!std::isfinite(initial_norm))
      throw input_error(settings.place("Initial state"),
                        "is so large that its energy overflows. Change the units.");
    has_piston = std::any_of(settings.boundaries.begin(), settings.boundaries.end(),
                             [](const BoundarySettings &boundary)
                             { return boundary.condition == Condition::prescribed; });
  }

  const SolverFacts &facts() const override { return totals; }

  void step(double time, double time_step) override { stepper->step(time, time_step); }

  void require_bounded(double time) const override
  {
    // A PML may hold more than the initial energy for a while, but not a hundred times as much.
    constexpr double slack = 10;
    const double norm = total_norm();
    const double allowed = slack * norm_that_data_allow(time);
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
    throw Error(
        ExitStatus::diverged,
        fmt::format("the solution diverged at t = {:g} near {}{}. Lower Discretization/Time "
                    "step; {:.3g} is estimated to be stable.{}",
                    time, point_text({place.begin(), place.end() - 1}),
                    place.back() > 0 ? ", in a layer" : "", totals.automatic_time_step,
                    place.back() > 0 ? " If that does not help, raise the layer's Frequency "
                                       "shift or Cells."
                                     : ""));
  }

  double energy() const override
  {
    return equations.density() / 2 * communicator.sum(norms->squares(stepper->packs()).region);
  }

  std::vector<double> probe_values() const override { return probes.values(cell_states()); }

  void visit_cells(const std::function<void(const CellFields &)> &visit) const override
  {
    visit_nodal_cells(layout.mesh, layout.degree, equations, cell_states(), visit);
  }

private:
  CellStates<dim> cell_states() const
  {
    return [this](int cell)
    {
      std::vector<State<dim>> states(layout.n_nodes);
      for (int node = 0; node < layout.n_nodes; ++node)
        states[node] = layout.state(stepper->values(), cell, node);
      return states;
    };
  }

  void set_initial_state(const Case &settings)
  {
    const FieldFunction<dim> initial(settings.initial_state, equations,
                                     settings.place("Initial state/Pressure"),
                                     settings.place("Initial state/Velocity"));
    for (int cell = 0; cell < layout.mesh.n_owned && !settings.initial_state.empty(); ++cell)
    {
      // Where a wave comes in, the outside starts as that wave alone.
      if (layout.mesh.cells[cell].entry != no_boundary)
        continue;
      const Points<dim> nodes = layout.nodes(cell);
      for (int node = 0; node < layout.n_nodes; ++node)
      {
        const State<dim> q = initial.initial_value(nodes[node]);
        for (int field = 0; field <= dim; ++field)
          stepper->values()[layout.index(cell, field, node)] = q[field];
      }
    }
  }

  void gather_facts(double local_time_step)
  {
    double auxiliary_fields = 0;
    for (const Group &group : layout.groups)
      auxiliary_fields += static_cast<double>(group.n_cells) * (group.n_fields - dim - 1);
    const auto total = [&](double count) { return std::llround(communicator.sum(count)); };
    totals.dofs = totals.cells * (dim + 1) * layout.n_nodes;
    totals.auxiliary_dofs =
        total(auxiliary_fields) * layout.n_nodes + stepper->n_boundary_unknowns();
    totals.bytes = communicator.sum(static_cast<double>(
        stepper->bytes() + norms->bytes() + layout.mesh.cells.size() * sizeof(LocalCell<dim>)));
    totals.simd_lanes = n_lanes;
    totals.machinery = fmt::format("{} SIMD lanes", n_lanes);
    totals.stages_per_step = stepper->n_stages();
    totals.automatic_time_step = communicator.min(local_time_step);
  }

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

  Communicator communicator;
  LinearAcoustics<dim> equations;
  Layout<dim> layout;
  Probes<dim> probes;
  std::optional<Norms<dim>> norms;
  std::optional<Stepper<dim>> stepper;
  SolverFacts totals;
  double initial_norm = 0;
  bool has_piston = false;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_solver(Case &settings, const Communicator &communicator)
{
  return std::make_unique<CollocationSolver<dim>>(settings, communicator);
}

template std::unique_ptr<Solver> make_solver<1>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<2>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_solver<3>(Case &, const Communicator &);
} // namespace anechoic::collocation
