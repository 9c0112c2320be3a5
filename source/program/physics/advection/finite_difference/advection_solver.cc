#include "physics/advection/solvers.h"
#include "solvers/finite_difference/semi_discrete_solver.h"

namespace anechoic::advection
{
namespace
{
using namespace finite_difference;

template <int dim>
class AdvectionSolver final : public SemiDiscreteSolver<dim>
{
  using Base = SemiDiscreteSolver<dim>;
  using Base::faces, Base::grid, Base::medium;

public:
  explicit AdvectionSolver(const SolverInput &input) : Base(input, {})
  {
    for (const RelaxationSettings &zone : input.settings.relaxations)
      if (zone.couples_nodes())
        add_advection_penalty(zone, input.settings);
    this->extra_rate = coupled ? coupled->penalty.rate() : 0;
    this->allow_sbp_in_time(input.settings,
                            [this]
                            {
                              std::array<double, 6> penalties{};
                              for (int face = 0; face < 2 * dim; ++face)
                                penalties[face] = faces.penalty(face);
                              return advection_matrix(grid, in_3d(medium.mean_flow()), penalties);
                            });
  }

private:
  /// A relaxation that couples the nodes.
  struct CoupledPenalty
  {
    AdvectionPenalty penalty;
    RelaxationData<dim> data;
    std::vector<double> values;
  };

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
      throw input_error(place,
                        "this speed breaks the energy estimate. At both ends the error must run "
                        "the way of the flow, and the inflow's Penalty must be 1 or more.");
    }
    for (const int node : coupled->penalty.observed_nodes())
      coupled->data.check_at(this->position(node));
  }

  void add_rates(double time, double middle_of_step, const double *u, double *rates) override
  {
    for (int number = 0; number < 2 * dim; ++number)
    {
      const std::vector<std::size_t> &nodes = grid.face_nodes(number);
      outside[number].resize(nodes.size());
      for (std::size_t i = 0; i < nodes.size(); ++i)
        outside[number][i] =
            u[nodes[i]] +
            faces.penalty(number) * (faces.incoming(*faces[number], i, time)[dim] - u[nodes[i]]);
    }
    add_advection_rates(grid, in_3d(medium.mean_flow()), u, outside, rates);
    if (!coupled || !coupled->data.is_active(middle_of_step))
      return;
    for (const int node : coupled->penalty.observed_nodes())
    {
      coupled->values[node] = coupled->data.at(this->position(node), time)[dim];
      faces.monitor.observe(coupled->values[node], coupled->data.place(), this->position(node),
                            time);
    }
    coupled->penalty.add_rates(u, coupled->values.data(), rates);
  }

  std::optional<CoupledPenalty> coupled;
  OnFaces<double> outside;
};
} // namespace

std::unique_ptr<Solver> make_difference_solver(const SolverInput &input)
{
  return make_semi_discrete<AdvectionSolver>(input);
}
} // namespace anechoic::advection
