#include "solvers/finite_element/water_terms.h"

#include "setup/layers/bed.h"
#include "solvers/water_state.h"

namespace anechoic::finite_element
{
template <int dim>
WaterTerms<dim>::WaterTerms(const Space<dim> &elements, const VolumeTerms<dim> &volume_terms,
                            const Case &settings)
    : still_depths(volume_terms.make_vector()), space(elements), volume(volume_terms),
      water(settings), place_of_step(settings.place("Discretization/Time step")),
      node_depths(space.nodes.size())
{
  const dealii::IndexSet &owned = space.dof_handler.locally_owned_dofs();
  std::vector<dealii::types::global_dof_index> indices(space.fe.n_dofs_per_cell());
  space.communicator.agree(
      [&]
      {
        for (const auto &cell : space.cells)
        {
          cell->get_dof_indices(indices);
          for (const dealii::types::global_dof_index index : indices)
            if (owned.is_element(index))
            {
              const std::size_t i = owned.index_within_set(index);
              node_depths[i] = relative_depths<dim>(space.mesh.plan, space.local(cell).layers,
                                                    {space.nodes[i].position}, settings)[0];
            }
        }
      });
  std::copy(node_depths.begin(), node_depths.end(), still_depths.begin());
  still_depths.update_ghost_values();
}

template <int dim>
void WaterTerms<dim>::set_initial_state(const Case &settings, const Vector &chosen,
                                        Vector &solution) const
{
  space.communicator.agree(
      [&]
      {
        const FieldFunction<dim> initial = initial_state_of<dim>(settings);
        for (unsigned int i = 0; i < space.nodes.size(); ++i)
          if (const auto &[x, component] = space.nodes[i];
              component <= dim && chosen.local_element(i) != 0)
            solution.local_element(i) =
                water.discharge(initial_deviation(initial, water, x, node_depths[i], settings),
                                node_depths[i])[component];
      });
}

template <int dim>
void WaterTerms<dim>::require_wet(const Vector &solution, double time) const
{
  space.communicator.agree(
      [&]
      {
        for (unsigned int i = 0; i < space.nodes.size(); ++i)
          if (const auto &[x, component] = space.nodes[i];
              component == dim && node_depths[i] + water.inverse_c * solution.local_element(i) <= 0)
            throw dry_land_error(time, {x.entries.begin(), x.entries.end()});
      });
}

template <int dim>
void WaterTerms<dim>::solve(LinearSystem<dim> &equations, const Stage &stage, double time,
                            const Vector &past, const Vector &rhs, Vector &solution) const
{
  constexpr int most_iterations = 30;
  // The guess is already of second order in the step, so this is far below the error of the scheme.
  constexpr double reduction = 1e-2;
  Vector whole_rhs = volume.make_vector();
  double allowed = 0;
  double last_change = never;
  for (int iteration = 0; iteration < most_iterations; ++iteration)
  {
    whole_rhs = 0;
    volume.add_water_remainder(whole_rhs, solution, stage.gamma, past, still_depths, water);
    whole_rhs.sadd(-1, rhs);
    Vector change = solution;
    equations.solve(stage, time, nullptr, whole_rhs, solution);
    change -= solution;
    const double size = change.l2_norm();
    if (!(size < last_change))
      break;
    last_change = size;
    allowed = iteration == 0 ? reduction * size + 1e-12 * solution.l2_norm() : allowed;
    if (size <= allowed)
      return require_wet(solution, time);
  }
  throw Error(ExitStatus::diverged,
              place_of_step.says(
                  fmt::format("the nonlinear iteration did not converge at t = {:g}. Lower the "
                              "step; for a bore or very shallow water, use Method = collocation.",
                              time)));
}

template <int dim>
std::vector<double> WaterTerms<dim>::depths_in(int cell) const
{
  dealii::Vector<double> values(space.fe.n_dofs_per_cell());
  space.cells[cell]->get_dof_values(still_depths, values);
  std::vector<double> depths;
  for (const AcousticState<dim> &state : space.states(values))
    depths.push_back(state[dim]);
  return depths;
}

template <int dim>
void WaterTerms<dim>::to_velocities(int cell, std::vector<AcousticState<dim>> &states) const
{
  const std::vector<double> depths = depths_in(cell);
  for (std::size_t node = 0; node < states.size(); ++node)
    states[node] = water.deviation(states[node], depths[node]);
}

template class WaterTerms<1>;
template class WaterTerms<2>;
template class WaterTerms<3>;
} // namespace anechoic::finite_element
