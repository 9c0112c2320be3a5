#include "mesh/box_faces.h"
#include "physics/acoustics/solvers.h"
#include "solvers/finite_difference/grid_fields.h"
#include "solvers/incoming_wave.h"

#include <anechoic/sbp/viscous_line.h>

namespace anechoic::acoustics
{
namespace
{
using namespace finite_difference;

std::vector<SbpGrid> line_blocks(const Case &settings)
{
  if (settings.discretization.has_finite_differences())
    return {SbpGrid({difference_operator(settings, 0)})};
  const int n_cells = box_cells(settings, 0);
  const double start = settings.mesh.lower_corner[0];
  const double width = (settings.mesh.upper_corner[0] - start) / n_cells;
  std::vector<SbpGrid> elements;
  elements.reserve(n_cells);
  for (int cell = 0; cell < n_cells; ++cell)
    elements.push_back(SbpGrid({SbpOperator::lobatto(
        *settings.discretization.degree, 1, start + cell * width, start + (cell + 1) * width)}));
  return elements;
}

EndCondition end_condition(const BoundarySettings &boundary, bool flow_enters)
{
  switch (boundary.condition)
  {
    case Condition::exact:
      return EndCondition::exact;
    case Condition::characteristic:
      return EndCondition::low_order;
    case Condition::penalized:
    case Condition::impedance:
    case Condition::level:
      throw std::logic_error("The viscous 1D scheme has no such condition.");
    case Condition::wall:
    case Condition::no_slip:
    case Condition::prescribed:
      break;
  }
  if (!boundary.has_incoming_pressure() || flow_enters)
    return EndCondition::dirichlet;
  return boundary.incoming.velocity.empty() ? EndCondition::pressure : EndCondition::low_order;
}

class LineSolver final : public GridFields<1>
{
public:
  explicit LineSolver(const SolverInput &input)
      : GridFields<1>(input, line_blocks(input.settings), {1, 0}), source(state.size())
  {
    const Case &settings = input.settings;
    const DiscretizationSettings &keys = settings.discretization;
    const ViscousAcoustics system{medium.mean_flow()[0], medium.sound_speed(),
                                  settings.medium.viscosity / medium.density()};
    const auto faces = box_faces(settings);
    std::optional<std::array<EndOptions, 2>> ends;
    if (faces[0] != nullptr)
      ends.emplace();
    for (int end = 0; end < 2 && ends; ++end)
    {
      (*ends)[end] = {end_condition(*faces[end], normal(end)[0] * system.mean_flow < 0),
                      *keys.penalty_form, *keys.kernel};
      if (faces[end]->has_incoming_wave())
        waves[end].emplace(*faces[end], settings).check_at(end_point(end));
      if (faces[end]->condition == Condition::exact &&
          keys.kernel == ConvolutionMethod::convolution_quadrature &&
          system.kinematic_viscosity > 0)
        totals.needs_equal_steps = "convolution quadrature";
    }

    // The midpoint rule is of second order only, so a wave passes a small part of a node's spacing.
    const double length = static_cast<double>(blocks.size()) * blocks[0].axis(0).length();
    totals.automatic_time_step = 0.1 * length / static_cast<double>(n_nodes - 1) /
                                 (system.sound_speed + std::abs(system.mean_flow));
    totals.is_implicit = true;
    totals.machinery = "a direct solver";
    totals.bytes = 100. * (blocks.size() > 1 ? blocks[0].axis(0).size() : keys.order) *
                   static_cast<double>(state.size());

    std::vector<SbpOperator> operators;
    for (const SbpGrid &block : blocks)
      operators.push_back(block.axis(0));
    // Exponentials that reach far beyond the end are the same for a run that is resumed later.
    const double steps_ahead = keys.kernel == ConvolutionMethod::exponentials ? 1e9 : 1;
    line.emplace(system, operators, ends,
                 std::max(settings.end_time, steps_ahead * totals.automatic_time_step), state);
  }

  void step(double time, double time_step) override
  {
    std::fill(source.begin(), source.end(), 0);
    sources.add(time + time_step / 2, source.data());
    std::array<SmallVector<2>, 2> data;
    for (int end = 0; end < 2; ++end)
      for (int moment = 0; moment < 2 && waves[end]; ++moment)
      {
        const AcousticState<1> wave =
            (*waves[end])(end_point(end), normal(end), 0, time + moment * time_step);
        monitor.observe(norm(wave), waves[end]->place(), end_point(end), time + moment * time_step);
        data[end] += 0.5 * SmallVector<2>{{wave[1], wave[0]}};
      }
    line->step(time_step, source, data);
    state = line->state();
  }

  void transfer_state(StateArchive &archive) override
  {
    GridFields<1>::transfer_state(archive);
    std::vector<double> history = line->history();
    archive.common([&](Record &record) { record(history); });
    if (archive.is_loading())
      line->set_history(history);
  }

private:
  static SmallVector<1> normal(int end) { return {{end == 0 ? -1. : 1.}}; }
  SmallVector<1> end_point(int end) const { return position(end == 0 ? 0 : n_nodes - 1); }

  double fastest_feed() const override
  {
    monitor.require_finite();
    return GridFields<1>::fastest_feed() + monitor.largest / totals.automatic_time_step;
  }

  std::vector<double> source;
  std::array<std::optional<IncomingWave<1>>, 2> waves;
  std::optional<ViscousLine> line;
  DataMonitor monitor;
};
} // namespace

std::unique_ptr<Solver> make_line_solver(const SolverInput &input)
{
  // This solver has a band matrix from the start.
  const int n_nodes = input.settings.discretization.degree.value_or(0) + 1;
  return make_on_box(input, make_started<LineSolver>, 100. * n_nodes * n_nodes);
}
} // namespace anechoic::acoustics
