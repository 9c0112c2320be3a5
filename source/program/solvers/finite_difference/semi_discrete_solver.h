#pragma once

#include "solvers/finite_difference/grid_faces.h"
#include "solvers/finite_difference/grid_fields.h"
#include "solvers/finite_difference/implicit_steps.h"
#include "solvers/finite_difference/runge_kutta_4.h"
#include "solvers/relaxations.h"
#include "support/dimensions.h"

namespace anechoic::finite_difference
{
/// Finite differences for the scheme that a derived class gives, with Runge-Kutta steps or SBP in
/// time.
template <int dim>
class SemiDiscreteSolver : public GridFields<dim>
{
  using Base = GridFields<dim>;

public:
  void start(const SolverInput &input) override
  {
    Base::start(input);
    const auto size = static_cast<std::int64_t>(this->state.size());
    totals.auxiliary_dofs = size - totals.dofs;
    if (implicit)
      return implicit->describe(grid, input.settings, totals);
    totals.bytes =
        sizeof(double) * (4. * static_cast<double>(size) + static_cast<double>(grid.size()));
    totals.machinery = "explicit steps";
    totals.stages_per_step = 4;
    choose_time_step(input.settings);
  }

  void step(double time, double time_step) override
  {
    if (implicit)
      return implicit->step(time, time_step, this->state);
    this->longest_explicit_step = std::max(this->longest_explicit_step, time_step);
    scheme.step(time, time_step, this->state,
                [&](double now, const double *q, double *rates)
                {
                  add_rates(now, time + time_step / 2, q, rates);
                  this->sources.add(now, rates);
                  relaxations.add_rates(now, time + time_step / 2, q,
                                        [&](std::size_t i, double rate) { rates[i] += rate; });
                });
  }

  void transfer_state(StateArchive &archive) override
  {
    if (implicit)
      implicit->transfer_state(archive, this->state);
    Base::transfer_state(archive);
  }

protected:
  using Base::totals;

  /// The arguments are those of GridFields.
  SemiDiscreteSolver(const SolverInput &input, const std::array<int, dim + 1> &field_offsets,
                     bool has_rate = false)
      : Base(input, Base::difference_grid(input.settings), field_offsets, has_rate),
        grid(this->blocks[0]), faces(grid, input.settings),
        relaxations(relaxation_nodes(input.settings), input)
  {
  }

  /// Adds the rates of the scheme and of its boundaries.
  virtual void add_rates(double time, double middle_of_step, const double *q, double *rates) = 0;

  /// Call this in the constructor, if the scheme is linear and can have SBP in time.
  /// @param make_matrix gives the matrix of add_rates()
  void allow_sbp_in_time(const Case &settings,
                         const std::function<std::vector<MatrixEntry>()> &make_matrix)
  {
    if (settings.discretization.is_sbp_in_time())
      implicit.emplace(
          settings, make_matrix,
          [this, zero = std::vector<double>(this->state.size())](double time, double *rates)
          {
            add_rates(time, time, zero.data(), rates);
            this->sources.add(time, rates);
          });
  }

  /// As GridFaces::excess_damping().
  virtual double excess_damping(int face) const { return faces.excess_damping(face); }

  const SbpGrid &grid;
  GridFaces<dim> faces;
  double extra_rate = 0; ///< Any further rate that the step must resolve.

private:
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

  void choose_time_step(const Case &settings)
  {
    const int order = settings.discretization.order;
    const double wave_speed = settings.equation->rules.has_waves ? settings.wave_speed() : 0;
    // The spacing times the spectral radius of each operator with its upwind penalty.
    constexpr std::array<double, 4> radii{1, 1.37, 1.81, 1.81};
    constexpr double safe_limit = 2;
    double of_waves = 0;
    double of_faces = extra_rate;
    for (int axis = 0; axis < dim; ++axis)
    {
      const std::vector<double> &nodes = grid.axis(axis).nodes();
      const double excess = std::max(excess_damping(2 * axis), excess_damping(2 * axis + 1));
      const double speed = std::abs(settings.medium.mean_flow[axis]) + wave_speed;
      of_waves += speed * radii[order / 2 - 1] / (nodes[1] - nodes[0]);
      of_faces += speed * excess * grid.lift(2 * axis);
    }
    totals.automatic_time_step = safe_limit / (of_waves + of_faces + relaxations.largest_rate());
    if (std::max(of_faces, relaxations.largest_rate()) > of_waves)
      totals.step_limit = of_faces > relaxations.largest_rate()
                              ? "the Penalty or the condition of a boundary"
                              : "the Rate of a Relaxation";
  }

  double fastest_feed() const override
  {
    faces.monitor.require_finite();
    relaxations.monitor.require_finite();
    return Base::fastest_feed() + relaxations.monitor.largest +
           faces.monitor.largest / totals.automatic_time_step;
  }

  Relaxations<dim> relaxations;
  RungeKutta4 scheme;
  std::optional<ImplicitSteps> implicit;
};

/// Builds the SemiDiscreteSolver @p Made in the dimension of the case.
template <template <int> class Made>
std::unique_ptr<Solver> make_semi_discrete(const SolverInput &input)
{
  const auto make = [&](auto dim) { return make_started<Made<dim>>(input); };
  return make_on_box(input, [&](const SolverInput &)
                     { return with_dimension(input.settings.dimension, make); });
}
} // namespace anechoic::finite_difference
