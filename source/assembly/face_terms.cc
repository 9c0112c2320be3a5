#include "face_terms.h"

namespace anechoic
{
template <int dim>
FaceTerms<dim>::FaceTerms(const LayerMemory<dim> &layer_memory,
                          const ConditionOptions &condition_options, bool pressure_by_parts,
                          const dealii::FEValuesBase<dim> &values, const TimeStep &step)
    : memory(layer_memory), system(memory.layers.system), tables(memory.tables(values.get_cell())),
      options(condition_options), adds_pressure(pressure_by_parts), fe_values(values),
      weights(memory.weights(step)), pressure_flux(system.n_components())
{
}

template <int dim>
WeakForm FaceTerms<dim>::move_to(unsigned int q)
{
  if (memory.layers.medium || (fe_values.normal_vector(q) - normal).norm() > 1e-12)
  {
    const auto medium =
        memory.layers.system_at(fe_values.get_cell(), fe_values.quadrature_point(q));
    normal = fe_values.normal_vector(q);
    condition = condition_matrix(*medium, normal, options);
    for (int d = 0; d < dim && adds_pressure; ++d)
      pressure_flux(d, dim) = medium->jacobian(normal)(d, dim);
  }
  const LayerForms<dim> forms =
      memory.forms_at(fe_values.get_cell(), fe_values.quadrature_point(q));
  WeakForm form = forms.on_face(normal, condition, options.form);
  form.add(1, {0}, pressure_flux);
  return form;
}

template <int dim>
void FaceTerms<dim>::add_matrix(dealii::FullMatrix<double> &matrix)
{
  for (const unsigned int q : fe_values.quadrature_point_indices())
    for (const auto &[product, coefficient] : move_to(q).terms)
    {
      const double weight = weights.scale * weights.of_unknown * weights.factor(product.integrals) *
                            coefficient * fe_values.JxW(q);
      for (const unsigned int i : tables.unknowns[product.row].shapes)
        for (const unsigned int j : tables.unknowns[product.column].shapes)
          matrix(i, j) += weight * fe_values.shape_value(i, q) * fe_values.shape_value(j, q);
    }
}

template <int dim>
void FaceTerms<dim>::add_rhs(dealii::Vector<double> &rhs)
{
  const NodalFields known = memory.known_part(fe_values.get_cell(), weights);
  const Eigen::VectorXd wave = memory.incoming_wave(fe_values.get_cell(), weights);
  const auto &unknowns = tables.unknowns;
  std::vector<double> tested(unknowns.size());
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const auto value_of = [&](const auto &nodal, unsigned int unknown)
    {
      double sum = 0;
      for (const unsigned int i : unknowns[unknown].shapes)
        sum += nodal[i] * fe_values.shape_value(i, q);
      return sum;
    };
    std::fill(tested.begin(), tested.end(), 0);
    for (const auto &[product, coefficient] : move_to(q).terms)
      tested[product.row] +=
          coefficient * value_of(known.col(product.integrals + 1), product.column);
    // These two act on more than the deviation: a wall stops the mean flow as well.
    for (int d = 0; d < dim && options.form == ConditionForm::wall; ++d)
      tested[dim] += condition(dim, d) * system.reference_state()[d];
    for (int d = 0; d < dim && adds_pressure; ++d)
      tested[d] += pressure_flux(d, dim) * value_of(wave, dim);

    for (std::size_t row = 0; row < unknowns.size(); ++row)
      for (const unsigned int i : unknowns[row].shapes)
        rhs[i] -= weights.scale * fe_values.JxW(q) * fe_values.shape_value(i, q) * tested[row];
  }
}

template class FaceTerms<1>;
template class FaceTerms<2>;
template class FaceTerms<3>;
} // namespace anechoic
