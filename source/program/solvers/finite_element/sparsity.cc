#include "solvers/finite_element/assembly.h"

#include <deal.II/lac/dynamic_sparsity_pattern.h>
#include <deal.II/lac/sparsity_tools.h>
#include <deal.II/lac/trilinos_sparse_matrix.h>

namespace anechoic::finite_element
{
namespace
{
template <int dim>
dealii::Table<2, bool> couplings(const Space<dim> &space, bool of_all_velocities, bool for_pressure)
{
  // The Pade components of an axis belong with the velocity along it.
  const auto family = [](int component)
  { return component <= dim ? component : (component - dim - 1) / dim; };
  dealii::Table<2, bool> table(space.fe.n_dofs_per_cell(), space.fe.n_dofs_per_cell());
  for (unsigned int i = 0; i < table.n_rows(); ++i)
    for (unsigned int j = 0; j < table.n_cols(); ++j)
    {
      const auto [low, high] = std::minmax({space.component(i), space.component(j)});
      if (for_pressure)
        table(i, j) = low == dim && high == dim;
      else if (high > dim)
        table(i, j) = i == j || (of_all_velocities && family(low) == family(high));
      else
        table(i, j) = of_all_velocities || low == high || high == dim;
    }
  return table;
}
} // namespace

template <int dim>
std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> make_matrix(const Assembly<dim> &assembly,
                                                                    bool for_pressure)
{
  const Space<dim> &space = assembly.space;
  const HyperbolicSystem<dim> &system = assembly.system;
  const dealii::Table<2, bool> sparse = couplings(space, false, for_pressure);
  const dealii::Table<2, bool> dense = couplings(space, true, for_pressure);
  dealii::DynamicSparsityPattern pattern(space.relevant_dofs);
  for (const auto &cell : space.cells)
  {
    const std::vector<int> &sides = space.local(cell).layers;
    const bool mixes_velocities =
        cell->at_boundary() || system.jacobian(0)(dim - 1, 0) != 0 ||
        system.jacobian(dim - 1)(0, dim - 1) != 0 ||
        std::any_of(sides.begin(), sides.end(),
                    [&](int side) { return space.mesh.plan.layers[side].kind != LayerModel::pml; });
    assembly.constraints.add_entries_local_to_global(indices_of(cell), pattern, false,
                                                     mixes_velocities ? dense : sparse);
  }
  const dealii::IndexSet &owned = space.dof_handler.locally_owned_dofs();
  dealii::SparsityTools::distribute_sparsity_pattern(pattern, owned, space.communicator.handle(),
                                                     space.relevant_dofs);
  auto matrix = std::make_unique<dealii::TrilinosWrappers::SparseMatrix>();
  matrix->reinit(owned, owned, pattern, space.communicator.handle());
  return matrix;
}

ANECHOIC_IN_EACH_DIMENSION(make_matrix);
} // namespace anechoic::finite_element
