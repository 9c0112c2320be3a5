#include "solvers/finite_difference/grid_faces.h"
#include "solvers/finite_difference/grid_fields.h"
#include "solvers/finite_difference/grid_solvers.h"
#include "solvers/finite_difference/runge_kutta_4.h"
#include "solvers/relaxations.h"

namespace anechoic::finite_difference
{
namespace
{
template <int dim>
std::array<int, dim + 1> field_offsets(const Case &settings)
{
  std::array<int, dim + 1> offsets{};
  for (int field = 0; field <= dim && !settings.has_one_field(); ++field)
    offsets[field] = field;
  return offsets;
}

template <int dim>
class ExplicitSolver final : public GridFields<dim>
{
  using Base = GridFields<dim>;
  using Base::equations;
  using Base::medium;
  using Base::state;
  using Base::totals;

public:
  ExplicitSolver(Case &settings, const Communicator &ranks)
      : Base(settings, ranks, Base::difference_grid(settings), field_offsets<dim>(settings)),
        grid(this->blocks[0]), faces(grid, settings),
        relaxations(relaxation_nodes(settings), settings, ranks)
  {
    for (const RelaxationSettings &zone : settings.relaxations)
      if (zone.kind == RelaxationKind::uniform_order || zone.kind == RelaxationKind::error_speed)
        add_advection_penalty(zone, settings);
    state.resize(state.size() + faces.memory_size());
    totals.auxiliary_dofs = static_cast<std::int64_t>(faces.memory_size());
    totals.bytes = sizeof(double) *
                   (4. * static_cast<double>(state.size()) + static_cast<double>(grid.size()));
    totals.machinery = "explicit steps";
    totals.stages_per_step = 4;
    totals.automatic_time_step = stable_time_step(settings.discretization.order);
  }

  void step(double time, double time_step) override
  {
    scheme.step(time, time_step, state,
                [&](double now, const double *q, double *rates)
                { add_rates(now, time + time_step / 2, q, rates); });
  }

private:
  /// One that couples the nodes.
  struct CoupledPenalty
  {
    AdvectionPenalty penalty;
    RelaxationData<dim> data;
    std::vector<double> values;
  };

  RelaxationNodes<dim> relaxation_nodes(const Case &settings) const
  {
    RelaxationNodes<dim> result;
    for (std::size_t node = 0; node < grid.size() && !settings.relaxations.empty(); ++node)
      result.nodes.push_back({this->position(node), grid.weight(node), node});
    for (int field = 0; field <= dim; ++field)
      result.offsets[field] = this->offset(field);
    result.locate_stations = [&](const RelaxationSettings &zone)
    {
      std::vector<typename RelaxationNodes<dim>::Stencil> stencils;
      for (std::size_t station = 0; station < zone.stations.size(); ++station)
        stencils.push_back(
            {station, this->locate(zone.stations[station], settings.place(zone, "Stations"))});
      return stencils;
    };
    return result;
  }

  void add_advection_penalty(const RelaxationSettings &zone, const Case &settings)
  {
    const SbpOperator &line = grid.axis(0);
    const double speed = medium.mean_flow()[0];
    const bool is_uniform = zone.kind == RelaxationKind::uniform_order;
    const Place place = settings.place(zone, is_uniform ? "Kind" : "Error speed");
    const Expression error_speed(is_uniform ? "0" : zone.error_speed, place);
    std::vector<double> speeds;
    for (std::size_t node = 0; node < grid.size(); ++node)
      speeds.push_back(error_speed.finite_value(this->position(node), 0));
    try
    {
      coupled.emplace(CoupledPenalty{{line, speed,
                                      is_uniform ? uniform_order_penalty(line, speed)
                                                 : error_speed_penalty(line, speed, speeds),
                                      faces.penalty(speed > 0 ? 0 : 1)},
                                     {zone, settings},
                                     std::vector<double>(grid.size())});
    }
    catch (const std::invalid_argument &)
    {
      throw input_error(place, "this breaks the energy estimate. At both ends the error must run "
                               "the way of the flow, and the inflow's Penalty must be 1 or more.");
    }
    for (const int node : coupled->penalty.observed_nodes())
      coupled->data.check_at(this->position(node));
  }

  double speed_along(int axis) const
  {
    return std::abs(medium.mean_flow()[axis]) +
           (equations == Equations::advection ? 0 : medium.sound_speed());
  }

  double stable_time_step(int order) const
  {
    // The spacing times the spectral radius of each operator with its upwind penalty.
    constexpr std::array<double, 4> radii{1, 1.37, 1.81, 1.81};
    constexpr double safe_limit = 2;
    double rate = relaxations.largest_rate() + (coupled ? coupled->penalty.rate() : 0);
    for (int axis = 0; axis < dim; ++axis)
    {
      const std::vector<double> &nodes = grid.axis(axis).nodes();
      const double excess =
          equations == Equations::wave
              ? 1
              : std::max(faces.excess_damping(2 * axis), faces.excess_damping(2 * axis + 1));
      rate += speed_along(axis) *
              (radii[order / 2 - 1] / (nodes[1] - nodes[0]) + excess * grid.lift(2 * axis));
    }
    return safe_limit / rate;
  }

  double fastest_feed() const override
  {
    faces.monitor.require_finite();
    relaxations.monitor.require_finite();
    return Base::fastest_feed() + relaxations.monitor.largest +
           faces.monitor.largest / totals.automatic_time_step;
  }

  void add_rates(double time, double middle_of_step, const double *q, double *rates)
  {
    if (equations == Equations::advection)
      add_advection_rates(grid, in_3d(medium.mean_flow()), q, faces.for_advection(time, q), rates);
    else if (equations == Equations::wave)
      add_wave_rates(grid, medium.sound_speed(), q, faces.walls(), faces.for_wave(time), rates);
    else
      add_acoustic_rates<dim>(grid, medium, q, faces.for_acoustics(time, q, rates), rates);
    this->sources.add(time, rates);
    relaxations.add_rates(time, middle_of_step, q,
                          [&](std::size_t i, double rate) { rates[i] += rate; });

    if (!coupled || !coupled->data.is_active(middle_of_step))
      return;
    for (const int node : coupled->penalty.observed_nodes())
    {
      coupled->values[node] = coupled->data.at(this->position(node), time)[dim];
      faces.monitor.observe(coupled->values[node], coupled->data.place(), this->position(node),
                            time);
    }
    coupled->penalty.add_rates(q, coupled->values.data(), rates);
  }

  const SbpGrid &grid;
  GridFaces<dim> faces;
  Relaxations<dim> relaxations;
  std::optional<CoupledPenalty> coupled;
  RungeKutta4 scheme;
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_explicit_solver(Case &settings, const Communicator &communicator)
{
  return std::make_unique<ExplicitSolver<dim>>(settings, communicator);
}

template std::unique_ptr<Solver> make_explicit_solver<1>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_explicit_solver<2>(Case &, const Communicator &);
template std::unique_ptr<Solver> make_explicit_solver<3>(Case &, const Communicator &);
} // namespace anechoic::finite_difference
