#include "local_terms.h"

#include <algorithm>

namespace anechoic
{
namespace
{
/// result += factor matrix vector. deal.II's own functions cost more than the work at this size.
void add_product(dealii::Vector<double> &result, double factor,
                 const dealii::FullMatrix<double> &matrix, const dealii::Vector<double> &vector)
{
  for (unsigned int i = 0; i < matrix.m() && factor != 0; ++i)
    for (unsigned int j = 0; j < matrix.n(); ++j)
      result[i] += factor * matrix(i, j) * vector[j];
}

void clear(dealii::Vector<double> &vector)
{
  std::fill(vector.begin(), vector.end(), 0);
}
} // namespace

template <int dim>
CellTerms<dim>::CellTerms(const LayerMemory<dim> &layer_memory,
                          const dealii::FEValuesBase<dim> &values, const TimeStep &step)
    : memory(layer_memory), system(memory.layers.system), fe_values(values),
      weights(memory.weights(step)), scale(step.scale()), reaction(system.n_components())
{
}

template <int dim>
Stretch<dim> CellTerms<dim>::move_to(unsigned int q)
{
  const dealii::Point<dim> &x = fe_values.quadrature_point(q);
  const double r = memory.r(weights);
  const Stretch<dim> stretch(memory.layers.pml_rates(x), r);
  reaction.equ(weights.gamma * (stretch.product - 1), system.mass());
  for (unsigned int d = 0; d < dim; ++d)
  {
    const double others = stretch.product_without(d);
    reaction.add(others * memory.layers.time_shift(d) * stretch.sigma[d] * weights.gamma * r,
                 system.jacobian(d));
    flux_weights[d] = others - 1;
    diffusion_weights[d] = others / stretch.factor[d] - 1;
  }
  memory.layers.add_simple_terms(x, reaction);
  return stretch;
}

template <int dim>
void CellTerms<dim>::add_matrix(dealii::FullMatrix<double> &matrix)
{
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    move_to(q);
    const double weight = scale * weights.theta * fe_values.JxW(q);
    for (const auto &[i, row] : memory.map.shapes)
      for (const auto &[j, column] : memory.map.shapes)
      {
        double tested = reaction(row, column) * fe_values.shape_value(j, q);
        double diffused = 0;
        for (unsigned int d = 0; d < dim; ++d)
        {
          const double slope = fe_values.shape_grad(j, q)[d];
          tested += flux_weights[d] * system.jacobian(d)(row, column) * slope;
          diffused += diffusion_weights[d] * fe_values.shape_grad(i, q)[d] * slope;
        }
        matrix(i, j) += weight * (fe_values.shape_value(i, q) * tested +
                                  system.diffusion()(row, column) * diffused);
      }
  }
}

template <int dim>
void CellTerms<dim>::add_rhs(dealii::Vector<double> &rhs)
{
  const unsigned int n = system.n_components();
  const CellPast past = memory.past(fe_values.get_cell(), weights);
  const std::vector<double> past_gradients =
      memory.has_gradients() ? memory.past_gradients(fe_values.get_cell(), weights)
                             : std::vector<double>();
  const double r = memory.r(weights);

  PointField<dim> field(n);
  // What multiplies the test function, and what D turns into the factor of its gradient.
  dealii::Vector<double> tested(n);
  std::array<dealii::Vector<double>, dim> slopes;
  slopes.fill(tested);
  dealii::Vector<double> diffused(n);
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const Stretch<dim> stretch = move_to(q);
    const auto add_gradients = [&](unsigned int d, double in_flux, double in_diffusion)
    {
      add_product(tested, in_flux, system.jacobian(d), field.gradients[d]);
      for (unsigned int k = 0; k < n; ++k)
        slopes[d][k] += in_diffusion * field.gradients[d][k];
    };

    clear(tested);
    std::for_each(slopes.begin(), slopes.end(), clear);
    field.interpolate(past.known, memory.map, fe_values, q, memory.layers.has_pml());
    add_product(tested, 1, reaction, field.values);
    for (unsigned int d = 0; d < dim; ++d)
      add_gradients(d, flux_weights[d], diffusion_weights[d]);

    for (unsigned int m = 1; m < past.z.size() && stretch.all[m] != 0; ++m)
    {
      field.interpolate(past.y[m], memory.map, fe_values, q, false);
      add_product(tested, stretch.all[m], system.mass(), field.values);
      for (unsigned int d = 0; d < dim; ++d)
        add_product(tested,
                    memory.layers.time_shift(d) * stretch.sigma[d] * stretch.others[d][m - 1],
                    system.jacobian(d), field.values);
      if (m == dim)
        break;
      field.interpolate(past.z[m], memory.map, fe_values, q, true);
      for (unsigned int d = 0; d < dim; ++d)
        add_gradients(d, stretch.others[d][m], stretch.others[d][m] / stretch.factor[d]);
    }

    const double weight = scale * fe_values.JxW(q);
    for (const auto &[i, row] : memory.map.shapes)
      rhs[i] -= weight * fe_values.shape_value(i, q) * tested[row];
    for (unsigned int d = 0; d < dim && memory.has_gradients(); ++d)
    {
      for (unsigned int k = 0; k < n; ++k)
        slopes[d][k] -= stretch.sigma[d] * weights.gamma * r / stretch.factor[d] *
                        past_gradients[memory.gradient_index(q, d, k)];
      clear(diffused);
      add_product(diffused, weight, system.diffusion(), slopes[d]);
      for (const auto &[i, row] : memory.map.shapes)
        rhs[i] -= fe_values.shape_grad(i, q)[d] * diffused[row];
    }
  }
}

template <int dim>
FaceTerms<dim>::FaceTerms(const LayerMemory<dim> &layer_memory,
                          const ConditionOptions &condition_options, bool pressure_by_parts,
                          const dealii::FEValuesBase<dim> &values, const TimeStep &step)
    : memory(layer_memory), system(memory.layers.system), options(condition_options),
      adds_pressure(pressure_by_parts), fe_values(values), weights(memory.weights(step)),
      scale(step.scale()), pressure_flux(system.n_components())
{
}

template <int dim>
Stretch<dim> FaceTerms<dim>::move_to(unsigned int q)
{
  if ((fe_values.normal_vector(q) - normal).norm() > 1e-12)
  {
    normal = fe_values.normal_vector(q);
    condition = condition_matrix(system, normal, options);
    for (int d = 0; d < dim; ++d)
    {
      axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
      if (adds_pressure)
        pressure_flux(d, dim) = system.jacobian(normal)(d, dim);
    }
  }
  return {memory.layers.pml_rates(fe_values.quadrature_point(q)), memory.r(weights)};
}

template <int dim>
void FaceTerms<dim>::add_matrix(dealii::FullMatrix<double> &matrix)
{
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const Stretch<dim> stretch = move_to(q);
    const double weight = scale * weights.theta * fe_values.JxW(q);
    for (const auto &[i, row] : memory.map.shapes)
      for (const auto &[j, column] : memory.map.shapes)
        matrix(i, j) +=
            weight * fe_values.shape_value(i, q) * fe_values.shape_value(j, q) *
            (stretch.product_without(axis) * condition(row, column) + pressure_flux(row, column));
  }
}

template <int dim>
void FaceTerms<dim>::add_rhs(dealii::Vector<double> &rhs)
{
  const CellPast past = memory.past(fe_values.get_cell(), weights);
  const dealii::Vector<double> reference(system.reference_state().begin(),
                                         system.reference_state().end());
  PointField<dim> field(system.n_components());
  dealii::Vector<double> tested(system.n_components());
  for (const unsigned int q : fe_values.quadrature_point_indices())
  {
    const Stretch<dim> stretch = move_to(q);
    clear(tested);
    field.interpolate(past.known, memory.map, fe_values, q, false);
    add_product(tested, stretch.product_without(axis), condition, field.values);
    add_product(tested, 1, pressure_flux, field.values);
    add_product(tested, 1, pressure_flux, reference);
    for (unsigned int m = 1; m + 1 < past.z.size(); ++m)
    {
      field.interpolate(past.z[m], memory.map, fe_values, q, false);
      add_product(tested, stretch.others[axis][m], condition, field.values);
    }
    for (const auto &[i, row] : memory.map.shapes)
      rhs[i] -= scale * fe_values.JxW(q) * fe_values.shape_value(i, q) * tested[row];
  }
}

template class CellTerms<1>;
template class CellTerms<2>;
template class CellTerms<3>;
template class FaceTerms<1>;
template class FaceTerms<2>;
template class FaceTerms<3>;
} // namespace anechoic
