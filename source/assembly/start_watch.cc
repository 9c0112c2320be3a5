#include "start_watch.h"

#include "../base/messages.h"
#include "../equations/state_scales.h"

#include <deal.II/dofs/dof_accessor.h>

#include <utility>

namespace anechoic
{
namespace
{
/// The least and the largest nodal value of each component.
struct NodalRanges
{
  explicit NodalRanges(std::size_t n_components)
      : lowest(n_components, HUGE_VAL), highest(n_components, -HUGE_VAL)
  {
  }

  double spread(std::size_t component) const { return highest[component] - lowest[component]; }

  std::vector<double> lowest;
  std::vector<double> highest;
};

template <int dim, typename Cells>
NodalRanges ranges_in(const Cells &cells, const LayerRegion<dim> &region, const InputVector &state)
{
  const dealii::FiniteElement<dim> &fe = region.dof_handler.get_fe();
  NodalRanges ranges(fe.n_components());
  std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const auto &cell : cells)
  {
    if (!cell->is_locally_owned())
      continue;
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      if (region.dof_handler.locally_owned_dofs().is_element(indices[i]))
      {
        double value = 0;
        state.read(&indices[i], 1, &value);
        const unsigned int c = fe.system_to_component_index(i).first;
        ranges.lowest[c] = std::min(ranges.lowest[c], value);
        ranges.highest[c] = std::max(ranges.highest[c], value);
      }
  }
  dealii::Utilities::MPI::min(ranges.lowest, region.communicator, ranges.lowest);
  dealii::Utilities::MPI::max(ranges.highest, region.communicator, ranges.highest);
  return ranges;
}
} // namespace

template <int dim>
void StartWatch<dim>::look(const LayerRegion<dim> &region, const InputVector &state,
                           const std::vector<double> &far_state)
{
  const bool is_restart = std::exchange(has_run, true);
  // The coefficients of a modal element are no states.
  if (!std::exchange(is_due, false) || region.layers.is_empty() ||
      !region.dof_handler.get_fe().has_support_points())
    return;
  const NodalRanges in_layers = ranges_in(region.cells, region, state);
  const std::vector<double> sizes = typical_sizes(far_state);
  for (std::size_t c = 0; c < far_state.size(); ++c)
    if (std::abs(in_layers.lowest[c] - far_state[c]) > 10 * in_layers.spread(c) + 1e-5 * sizes[c])
      return issue_warning(
          sentence(region.owner, ": component ", c, " of the solution is ", in_layers.lowest[c],
                   " throughout the layers, but that of the far state is ", far_state[c],
                   ". The layers will send the difference into the region as a wave. Give the "
                   "ConservationLaw the state that your solver has far away."));
  if (!is_restart || region.layers.model() != LayerModel::pml)
    return;
  const NodalRanges anywhere = ranges_in(region.dof_handler.active_cell_iterators(), region, state);
  for (std::size_t c = 0; c < anywhere.lowest.size(); ++c)
    if (in_layers.spread(c) > 1e-2 * anywhere.spread(c) + (sizes.empty() ? 0 : 1e-10 * sizes[c]))
      return issue_warning(region.owner +
                           ": start() was called again while a wave was in the layers. That erases "
                           "their memory, so the wave reflects. Call save() before a change of the "
                           "mesh, and load() after start(). For a new run, make a new object.");
}

template class StartWatch<1>;
template class StartWatch<2>;
template class StartWatch<3>;
} // namespace anechoic
