#include "physics/shallow_water/bed.h"
#include "physics/shallow_water/solvers.h"
#include "physics/shallow_water/water_state.h"
#include "solvers/finite_element/finite_element_solver.h"

#include <anechoic/equations/flow_systems.h>
#include <anechoic/equations/tensors.h>

#include <deal.II/matrix_free/fe_evaluation.h>

namespace anechoic::shallow_water
{
namespace
{
using namespace finite_element;

/// The linear system far away, for the discharge over the reference depth and P = g eta / c.
template <int dim>
HyperbolicSystem<dim> discharge_system(const Case &settings)
{
  const WaterSettings &water = water_of(settings);
  const dealii::FullMatrix<double> identity{dealii::IdentityMatrix(dim + 1)};
  dealii::FullMatrix<double> scaling = identity;
  scaling /= water.reference_depth;
  scaling(dim, dim) *= settings.wave_speed();
  const HyperbolicSystem<dim> system =
      shallow_water_system(water.gravity, water.reference_depth,
                           to_tensor(small_vector<dim>(settings.medium.mean_flow)))
          .with_unknowns(scaling)
          .with_mass_matrix(identity);
  std::array<dealii::FullMatrix<double>, dim> jacobians;
  for (int d = 0; d < dim; ++d)
    jacobians[d] = system.jacobian(d);
  std::vector<double> far_away = settings.medium.mean_flow;
  far_away.push_back(0);
  return {identity, jacobians, far_away};
}

/// The matrix holds the bed, and fixed-point iterations bring in what is nonlinear.
template <int dim>
class WaterElements final : public FiniteElementSolver<dim>
{
  using Base = FiniteElementSolver<dim>;
  using Base::communicator, Base::medium, Base::space, Base::stepper;

public:
  WaterElements(const SolverInput &input, Domain<dim> domain)
      : Base(input, std::move(domain), discharge_system<dim>(input.settings)),
        water(input.settings), balance(input.settings),
        place_of_step(input.settings.place("Discretization/Time step")),
        still_depths(stepper.volume.make_vector())
  {
    const Bed<dim> bed(input.settings);
    const dealii::IndexSet &owned = space.dof_handler.locally_owned_dofs();
    communicator.agree(
        [&]
        {
          for (const auto &cell : space.cells)
            for (const dealii::types::global_dof_index index : indices_of(cell))
              if (owned.is_element(index))
                still_depths(index) =
                    bed.relative_depth(space.mesh.plan, space.local(cell).layers,
                                       space.nodes[owned.index_within_set(index)].position);
        });
    still_depths.update_ghost_values();
    stepper.assembly.mass_divisors = &still_depths;
    stepper.boundaries.change_of_unknowns = [this](const AcousticState<dim> &wave)
    { return water.discharge(wave, 1) - water.discharge({}, 1); };
    this->totals.balance_names = {"volume"};
  }

  double energy() const override { return water_integrals()[0]; }
  std::vector<double> balances() const override { return {water_integrals()[1]}; }

private:
  double initial_value(const FieldFunction<dim> &initial, unsigned int i,
                       const Case &settings) const override
  {
    const auto &[x, component] = space.nodes[i];
    const double still = still_depths.local_element(i);
    return water.discharge(initial_deviation(initial, water, x, still, settings), still)[component];
  }

  void solve(const Stage &stage, double time, Vector &past, const Vector &rhs,
             Vector &solution) override
  {
    constexpr int most_iterations = 30;
    // The guess is already of second order in the step, so this is far below the error of the
    // scheme.
    constexpr double reduction = 1e-2;
    Vector whole_rhs = stepper.volume.make_vector();
    double allowed = 0;
    double last_change = never;
    for (int iteration = 0; iteration < most_iterations; ++iteration)
    {
      whole_rhs = 0;
      add_remainder(whole_rhs, solution, stage.gamma, past);
      whole_rhs.sadd(-1, rhs);
      Vector change = solution;
      stepper.equations.solve(stage, time, nullptr, whole_rhs, solution);
      change -= solution;
      const double size = change.l2_norm();
      if (!(size < last_change))
        break;
      last_change = size;
      allowed = iteration == 0 ? reduction * size + 1e-12 * solution.l2_norm() : allowed;
      if (size <= allowed)
        return communicator.agree([&] { require_wet(solution, time); });
    }
    throw Error(ExitStatus::diverged,
                place_of_step.says(
                    fmt::format("the nonlinear iteration did not converge at t = {:g}. Lower the "
                                "step; for a bore or very shallow water, use Method = collocation.",
                                time)));
  }

  void require_wet(const Vector &solution, double time) const
  {
    for (unsigned int i = 0; i < space.nodes.size(); ++i)
      if (const auto &[x, component] = space.nodes[i];
          component == dim &&
          still_depths.local_element(i) + water.inverse_c * solution.local_element(i) <= 0)
        throw dry_land_error(time, {x.entries.begin(), x.entries.end()});
  }

  /// Adds what the equations have beyond their matrix, which is linear about the current. The
  /// momentum equation is divided by the depth; otherwise waves would grow over a rough bed.
  /// @param past gamma times @p field, less this, is its time derivative
  void add_remainder(Vector &result, const Vector &field, double gamma, const Vector &past) const
  {
    using Lanes = dealii::VectorizedArray<double>;
    using Evaluation = dealii::FEEvaluation<dim, -1, 0, 1, double>;
    const dealii::MatrixFree<dim, double> &data = stepper.volume.matrix_free();
    const auto both = dealii::EvaluationFlags::values | dealii::EvaluationFlags::gradients;
    std::vector<Evaluation> fields;
    fields.reserve(2 * dim + 2);
    for (int i = 0; i < 2 * dim + 2; ++i)
      fields.emplace_back(data, 0, 0, i % (dim + 1));
    const Evaluation &elevation = fields[dim];
    const Evaluation &still = fields.back();
    const dealii::Tensor<1, dim, Lanes> current = to_tensor(water.current);
    past.update_ghost_values();
    field.update_ghost_values();
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
    {
      for (int i = 0; i < 2 * dim + 2; ++i)
      {
        fields[i].reinit(batch);
        fields[i].read_dof_values_plain(i <= dim ? field : i <= 2 * dim ? past : still_depths);
        fields[i].evaluate(both);
      }
      for (unsigned int q = 0; q < still.n_q_points; ++q)
      {
        const dealii::Tensor<1, dim, Lanes> rise = water.inverse_c * elevation.get_gradient(q);
        const Lanes depth = still.get_value(q) + water.inverse_c * elevation.get_value(q);
        dealii::Tensor<1, dim, Lanes> velocity;
        Lanes divergence = 0;
        for (int d = 0; d < dim; ++d)
        {
          velocity[d] = fields[d].get_value(q) / depth;
          divergence += fields[d].get_gradient(q)[d];
        }
        for (int d = 0; d < dim; ++d)
        {
          const Lanes before = fields[dim + 1 + d].get_value(q);
          const Lanes now = gamma * fields[d].get_value(q);
          const Lanes whole =
              now - before + velocity * fields[d].get_gradient(q) +
              velocity[d] * (divergence - velocity * (still.get_gradient(q) + rise));
          const Lanes linear = now / still.get_value(q) - before +
                               current * fields[d].get_gradient(q) +
                               current[d] * (divergence - current * rise);
          fields[d].submit_value(whole / depth - linear, q);
        }
      }
      for (int d = 0; d < dim; ++d)
        fields[d].integrate_scatter(dealii::EvaluationFlags::values, result);
    }
    past.zero_out_ghost_values();
    field.zero_out_ghost_values();
    result.compress(dealii::VectorOperation::add);
  }

  /// The still depths at the Gauss-Lobatto nodes of a cell, in the place of P.
  std::vector<AcousticState<dim>> depths_in(int cell) const
  {
    dealii::Vector<double> values(space.fe.n_dofs_per_cell());
    space.cells[cell]->get_dof_values(still_depths, values);
    return space.states(values);
  }

  void to_output(int cell, std::vector<AcousticState<dim>> &states) const override
  {
    const std::vector<AcousticState<dim>> still = depths_in(cell);
    for (std::size_t node = 0; node < states.size(); ++node)
      states[node] = water.deviation(states[node], still[node][dim]);
  }

  std::vector<double> water_integrals() const
  {
    SmallVector<2> sum;
    int index = 0;
    this->visit_cells(
        [&](const CellFields &cell)
        {
          const std::vector<AcousticState<dim>> still = depths_in(index++);
          const std::vector<double> weights = node_weights(cell, dim);
          for (std::size_t node = 0; node < weights.size() && !cell.in_layer; ++node)
          {
            SmallVector<dim> drift = -medium.mean_flow();
            for (int d = 0; d < dim; ++d)
              drift[d] += cell.velocity[node][d];
            const AcousticState<dim> deviation = medium.state(drift, cell.scalar[node]);
            sum += weights[node] *
                   balance.densities(deviation,
                                     still[node][dim] + deviation[dim] / medium.sound_speed());
          }
        });
    return communicator.sum(std::vector{sum[0], sum[1]});
  }

  ShallowWater<dim> water;
  WaterBalance balance;
  Place place_of_step;
  Vector still_depths; ///< Over the reference depth, at every DoF; with ghosts.
};
} // namespace

template <int dim>
std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &input, Domain<dim> domain)
{
  return make_started<WaterElements<dim>>(input, std::move(domain));
}

template std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &, Domain<1>);
template std::unique_ptr<Solver> make_finite_element_solver(const SolverInput &, Domain<2>);
} // namespace anechoic::shallow_water
