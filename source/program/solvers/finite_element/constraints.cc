#include "solvers/finite_element/constraints.h"

#include "setup/triangulation.h"

#include <anechoic/base/deal_ii_versions.h>
#include <anechoic/equations/tensors.h>

#include <deal.II/base/symmetric_tensor.h>
#include <deal.II/dofs/dof_tools.h>

namespace anechoic::finite_element
{
namespace
{
using Index = dealii::types::global_dof_index;

/// For each direction d, and at each wall DoF of component c: the sum of n_c n_d over its faces.
/// deal.II's own slip constraints would take the normals from a manifold, and not from the mapping.
template <int dim>
std::vector<Vector> sums_of_normals(const Space<dim> &space, const Boundaries<dim> &boundaries)
{
  std::vector<Vector> sums(dim, space.make_relevant_vector());
  std::vector<Index> indices(space.fe.n_dofs_per_cell());
  for (const auto &face : boundaries.faces)
  {
    if (face.condition.form != ConditionForm::wall)
      continue;
    face.cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      if (space.component(i) < dim && space.fe.has_support_on_face(i, face.number))
      {
        const SmallVector<dim> normal = space.mesh.geometry.outward_normal(
            space.local(face.cell).map, face.number, small_vector(space.fe.unit_support_point(i)));
        for (int d = 0; d < dim; ++d)
          sums[d](indices[i]) += normal[space.component(i)] * normal[d];
      }
  }
  for (Vector &sum : sums)
  {
    sum.compress(dealii::VectorOperation::add);
    sum.update_ghost_values();
  }
  return sums;
}

/// Normals that differ by over 40 degrees make an edge or a corner, and each of them counts.
template <int dim>
void constrain_node(const std::array<Index, dim> &dofs,
                    const dealii::SymmetricTensor<2, dim> &normals,
                    dealii::AffineConstraints<double> &constraints)
{
  constexpr double crease = 0.13;
  const auto modes = dealii::eigenvectors(normals);
  const auto n_blocked =
      std::count_if(modes.begin(), modes.end(),
                    [&](const auto &mode) { return mode.first > crease * modes[0].first; });
  // The normal if there is one, and else the direction that is left free.
  const dealii::Tensor<1, dim> direction =
      n_blocked == 1 ? modes.front().second : modes.back().second;
  int pivot = 0;
  for (int d = 1; d < dim; ++d)
    pivot = std::abs(direction[d]) > std::abs(direction[pivot]) + 1e-6 ? d : pivot;

  for (int d = 0; d < dim; ++d)
    if (n_blocked == dim || (n_blocked == 1) == (d == pivot))
      constraints.add_line(dofs[d]);
  if (dim == 1 || n_blocked == dim)
    return;
  for (int d = 0; d < dim; ++d)
    if (const double ratio = direction[d] / direction[pivot]; d != pivot && std::abs(ratio) > 1e-12)
    {
      if (n_blocked == 1)
        constraints.add_entry(dofs[pivot], dofs[d], -ratio);
      else
        constraints.add_entry(dofs[d], dofs[pivot], ratio);
    }
}

template <int dim>
void add_slip_constraints(const Space<dim> &space, const Boundaries<dim> &boundaries,
                          dealii::AffineConstraints<double> &constraints)
{
  const std::vector<Vector> sums = sums_of_normals(space, boundaries);
  std::vector<Index> indices(space.fe.n_dofs_per_cell());
  for (const auto &cell : space.dof_handler.active_cell_iterators())
  {
    if (cell->is_artificial())
      continue;
    cell->get_dof_indices(indices);
    for (unsigned int node = 0; node < space.fe.base_element(0).n_dofs_per_cell(); ++node)
    {
      std::array<Index, dim> dofs{};
      dealii::SymmetricTensor<2, dim> normals;
      for (int c = 0; c < dim; ++c)
      {
        dofs[c] = indices[space.fe.component_to_system_index(c, node)];
        for (int d = c; d < dim; ++d)
          normals[c][d] = sums[d](dofs[c]);
      }
      if (dealii::trace(normals) > 0 && boundaries.given(dofs[0]) == 0 &&
          std::none_of(dofs.begin(), dofs.end(),
                       [&](Index i) { return constraints.is_constrained(i); }))
        constrain_node<dim>(dofs, normals, constraints);
    }
  }
}
} // namespace

template <int dim>
dealii::AffineConstraints<double>
make_constraints(const Space<dim> &space, const Boundaries<dim> &boundaries, bool is_viscous)
{
  dealii::AffineConstraints<double> constraints;
  reinit_constraints(constraints, space.dof_handler.locally_owned_dofs(), space.relevant_dofs);
  const std::vector<dealii::types::boundary_id> ids =
      space.dof_handler.get_triangulation().get_boundary_ids();
  for (int d = 0; d < dim; ++d)
    if (const auto id = lower_periodic_id(d);
        space.communicator.max(static_cast<double>(std::count(ids.begin(), ids.end(), id))) > 0)
      dealii::DoFTools::make_periodicity_constraints(space.dof_handler, id, id + 1, d, constraints);
  if (is_viscous)
    add_slip_constraints(space, boundaries, constraints);
  constraints.close();
  return constraints;
}

ANECHOIC_IN_EACH_DIMENSION(make_constraints);
} // namespace anechoic::finite_element
