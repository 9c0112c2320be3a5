#include "physics/low_mach/finite_element/backflow.h"

#include <anechoic/equations/tensors.h>

namespace anechoic::low_mach
{
template <int dim>
Backflow<dim>::Backflow(const finite_element::Space<dim> &elements,
                        const finite_element::Boundaries<dim> &boundaries,
                        const dealii::AffineConstraints<double> &all_constraints,
                        const SmallVector<dim> &mean_flow)
    : space(elements), constraints(all_constraints),
      outflow(
          {}, space.dof_handler.get_triangulation(),
          [mean_flow](const dealii::Point<dim> &) { return to_tensor(mean_flow); }, 1),
      values(*space.mapping, space.fe, space.face_quadrature,
             dealii::update_values | dealii::update_quadrature_points |
                 dealii::update_normal_vectors | dealii::update_JxW_values)
{
  for (const auto &face : boundaries.faces)
    if (face.condition.form == ConditionForm::fixed_pressure &&
        space.mesh.plan.outflows.count(face.boundary) != 0)
      faces.push_back(face);
}

template <int dim>
void Backflow<dim>::linearize_at(const Vector &guess, Vector &rhs)
{
  const dealii::FEValuesExtractors::Vector velocity(0);
  std::vector<dealii::Tensor<1, dim>> carrier(values.n_quadrature_points);
  terms.clear();
  guess.update_ghost_values();
  for (const auto &face : faces)
  {
    values.reinit(face.cell, face.number);
    values[velocity].get_function_values(guess, carrier);
    Term term{finite_element::indices_of(face.cell),
              dealii::FullMatrix<double>(values.dofs_per_cell)};
    dealii::Vector<double> known(values.dofs_per_cell);
    outflow.add_face_terms(values, velocity, carrier, term.matrix, known);
    if (term.matrix.all_zero())
      continue;
    constraints.distribute_local_to_global(known, term.indices, rhs);
    terms.push_back(std::move(term));
  }
  guess.zero_out_ghost_values();
  rhs.compress(dealii::VectorOperation::add);
  is_anywhere = space.communicator.max(terms.empty() ? 0 : 1) > 0;
}

template <int dim>
void Backflow<dim>::add(Vector &result, const Vector &field) const
{
  if (!is_anywhere)
    return;
  dealii::Vector<double> local(values.dofs_per_cell);
  dealii::Vector<double> product(values.dofs_per_cell);
  field.update_ghost_values();
  for (const Term &term : terms)
  {
    constraints.get_dof_values(field, term.indices.begin(), local.begin(), local.end());
    term.matrix.vmult(product, local);
    constraints.distribute_local_to_global(product, term.indices, result);
  }
  field.zero_out_ghost_values();
  result.compress(dealii::VectorOperation::add);
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Backflow);
} // namespace anechoic::low_mach
