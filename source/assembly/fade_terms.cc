#include "fade_terms.h"

namespace anechoic
{
template <int dim>
FadeTerms<dim>::FadeTerms(const LayerMemory<dim> &layer_memory,
                          const dealii::FEValuesBase<dim> &values, const TimeStep &step)
    : memory(layer_memory), fe_values(values), tables(memory.tables(values.get_cell())),
      cell(memory.layer_cell(values.get_cell())), weights(memory.weights(step))
{
  const HyperbolicSystem<dim> &system = memory.layers.system;
  if (system.n_components() != dim + 1 || system.reference_state()[dim] != 0)
    throw std::invalid_argument("OpenBoundary: the fade needs a system for a velocity and a gauge "
                                "pressure. For any other flux, use ImplicitLayer.");
  for (int d = 0; d < dim; ++d)
    mean_flow[d] = system.reference_state()[d];
  for (unsigned int q = 0; cell != nullptr && q < values.n_quadrature_points; ++q)
    masses.push_back(
        weights.scale * values.JxW(q) *
        memory.layers.system_at(values.get_cell(), values.quadrature_point(q))->mass()(0, 0));
}

template <int dim>
void FadeTerms<dim>::require_fit(const Velocities &velocities, const Gradients &gradients) const
{
  if (velocities.size() != fe_values.n_quadrature_points || gradients.size() != velocities.size())
    throw std::invalid_argument(
        "OpenBoundary: the fade needs a velocity and a gradient for each quadrature point.");
}

template <int dim>
dealii::Tensor<1, dim> FadeTerms<dim>::term(unsigned int q, const dealii::Tensor<1, dim> &carrier,
                                            const dealii::Tensor<1, dim> &carried,
                                            const dealii::Tensor<2, dim> &gradient_of_carried) const
{
  const auto &[theta, slope] = cell->fades[q];
  return masses[q] * ((theta - 1) * (gradient_of_carried * carrier) + (carrier * slope) * carried);
}

template <int dim>
void FadeTerms<dim>::add_rhs(const Velocities &velocities, const Gradients &gradients,
                             dealii::Vector<double> &rhs) const
{
  require_fit(velocities, gradients);
  if (cell == nullptr)
    return;
  const Eigen::VectorXd nodal_wave = memory.incoming_wave(fe_values.get_cell(), weights);
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    // An incoming wave or a steady profile must still solve the equations, so its share is left
    // out.
    dealii::Tensor<1, dim> wave;
    dealii::Tensor<2, dim> wave_gradient;
    for (int d = 0; d < dim; ++d)
      for (const unsigned int i : tables.unknowns[d].shapes)
      {
        wave[d] += nodal_wave[i] * fe_values.shape_value(i, q);
        wave_gradient[d] += nodal_wave[i] * fe_values.shape_grad(i, q);
      }
    const dealii::Tensor<1, dim> u = velocities[q] - mean_flow;
    const dealii::Tensor<1, dim> force =
        term(q, u, u, gradients[q]) - term(q, wave, wave, wave_gradient);
    for (int d = 0; d < dim; ++d)
      for (const unsigned int i : tables.unknowns[d].shapes)
        rhs[i] -= fe_values.shape_value(i, q) * force[d];
  }
}

template <int dim>
void FadeTerms<dim>::add_matrix(const Velocities &velocities, const Gradients &gradients,
                                dealii::FullMatrix<double> &matrix) const
{
  require_fit(velocities, gradients);
  for (unsigned int q = 0; cell != nullptr && q < fe_values.n_quadrature_points; ++q)
    for (int e = 0; e < dim; ++e)
      for (const unsigned int j : tables.unknowns[e].shapes)
      {
        dealii::Tensor<1, dim> change;
        dealii::Tensor<2, dim> change_gradient;
        change[e] = weights.of_unknown * fe_values.shape_value(j, q);
        change_gradient[e] = weights.of_unknown * fe_values.shape_grad(j, q);
        const dealii::Tensor<1, dim> u = velocities[q] - mean_flow;
        const dealii::Tensor<1, dim> force =
            term(q, change, u, gradients[q]) + term(q, u, change, change_gradient);
        for (int d = 0; d < dim; ++d)
          for (const unsigned int i : tables.unknowns[d].shapes)
            matrix(i, j) += fe_values.shape_value(i, q) * force[d];
      }
}

template class FadeTerms<1>;
template class FadeTerms<2>;
template class FadeTerms<3>;
} // namespace anechoic
