#include "solvers/finite_element/volume_terms.h"

#include <deal.II/matrix_free/fe_evaluation.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace anechoic::finite_element
{
namespace
{
using Lanes = dealii::VectorizedArray<double>;

/// One component, of a degree that is known at run time.
template <int dim>
using Evaluation = dealii::FEEvaluation<dim, -1, 0, 1, double>;

template <int dim>
using Data = dealii::MatrixFree<dim, double>;

/// Calls visit(evaluation, component) for the first @p n_components in each batch of @p range.
template <int dim, typename Visit>
void for_each_component(const Data<dim> &data, const std::pair<unsigned int, unsigned int> &range,
                        int n_components, const Visit &visit)
{
  for (int component = 0; component < n_components; ++component)
  {
    Evaluation<dim> field(data, 0, 0, component);
    for (unsigned int batch = range.first; batch < range.second; ++batch)
    {
      field.reinit(batch);
      visit(field, batch, component);
    }
  }
}

/// The same for all batches, with the values of @p vector at the quadrature points.
template <int dim, typename Visit>
void for_each_value(const Data<dim> &data, const Vector &vector, int n_components,
                    const Visit &visit)
{
  const bool had_ghosts = vector.has_ghost_elements();
  vector.update_ghost_values();
  for_each_component(data, {0, data.n_cell_batches()}, n_components,
                     [&](Evaluation<dim> &field, unsigned int batch, int component)
                     {
                       field.read_dof_values_plain(vector);
                       field.evaluate(dealii::EvaluationFlags::values);
                       visit(field, batch, component);
                     });
  if (!had_ghosts)
    vector.zero_out_ghost_values();
}
} // namespace

template <int dim>
struct VolumeTerms<dim>::Parts
{
  explicit Parts(const Space<dim> &elements) : space(elements) {}

  const Space<dim> &space;
  Data<dim> data;
  dealii::Table<2, dealii::Tensor<1, dim, Lanes>> convecting;
};

template <int dim>
VolumeTerms<dim>::VolumeTerms(const Space<dim> &space,
                              const dealii::AffineConstraints<double> &constraints)
    : parts(std::make_unique<Parts>(space))
{
  typename Data<dim>::AdditionalData options;
  options.tasks_parallel_scheme = Data<dim>::AdditionalData::none;
  parts->data.reinit(*space.mapping, space.dof_handler, constraints,
                     dealii::QGauss<1>(space.degree + 2), options);
}

template <int dim>
VolumeTerms<dim>::~VolumeTerms() = default;

template <int dim>
Vector VolumeTerms<dim>::make_vector() const
{
  return {parts->data.get_vector_partitioner()};
}

template <int dim>
void VolumeTerms<dim>::add_mass(Vector &result, const Vector &field) const
{
  for_each_value(parts->data, field, dim + 1,
                 [&](Evaluation<dim> &values, unsigned int, int)
                 {
                   for (unsigned int q = 0; q < values.n_q_points; ++q)
                     values.submit_value(values.get_value(q), q);
                   values.integrate_scatter(dealii::EvaluationFlags::values, result);
                 });
  result.compress(dealii::VectorOperation::add);
}

template <int dim>
void VolumeTerms<dim>::set_convecting_velocity(const Vector &velocity)
{
  if (parts->convecting.empty())
    parts->convecting.reinit(parts->data.n_cell_batches(), parts->space.quadrature.size());
  for_each_value(parts->data, velocity, dim,
                 [&](Evaluation<dim> &values, unsigned int batch, int component)
                 {
                   for (unsigned int q = 0; q < values.n_q_points; ++q)
                     parts->convecting(batch, q)[component] = values.get_value(q);
                 });
}

template <int dim>
void VolumeTerms<dim>::add_convection(Vector &result, const Vector &field) const
{
  field.update_ghost_values();
  for_each_component(parts->data, {0, parts->data.n_cell_batches()}, dim,
                     [&](Evaluation<dim> &values, unsigned int batch, int)
                     {
                       values.gather_evaluate(field, dealii::EvaluationFlags::gradients);
                       for (unsigned int q = 0; q < values.n_q_points; ++q)
                         values.submit_value(parts->convecting(batch, q) * values.get_gradient(q),
                                             q);
                       values.integrate_scatter(dealii::EvaluationFlags::values, result);
                     });
  field.zero_out_ghost_values();
  result.compress(dealii::VectorOperation::add);
}

template <int dim>
typename VolumeTerms<dim>::Integrals
VolumeTerms<dim>::integrate(const Vector &field, const std::vector<double> &reference_state) const
{
  std::vector<double> sums(5);
  for_each_value(parts->data, field, dim + 1,
                 [&](Evaluation<dim> &values, unsigned int batch, int component)
                 {
                   std::array<Lanes, 3> moments{};
                   for (unsigned int q = 0; q < values.n_q_points; ++q)
                   {
                     const Lanes deviation = values.get_value(q) - reference_state[component];
                     moments[0] += component == dim ? values.JxW(q) : Lanes(0);
                     moments[1] += component == dim ? deviation * values.JxW(q) : Lanes(0);
                     moments[2] += deviation * deviation * values.JxW(q);
                   }
                   for (unsigned int lane = 0;
                        lane < parts->data.n_active_entries_per_cell_batch(batch); ++lane)
                   {
                     const bool in_layer =
                         parts->space.local(parts->data.get_cell_iterator(batch, lane)).in_layer();
                     for (int k = 0; k < 3 && !in_layer; ++k)
                       sums[k] += moments[k][lane];
                     sums[3] += moments[0][lane];
                     sums[4] += moments[2][lane];
                   }
                 });
  sums = parts->space.communicator.sum(sums);
  return {sums[0], sums[1], sums[2], sums[3], sums[4]};
}

template class VolumeTerms<1>;
template class VolumeTerms<2>;
template class VolumeTerms<3>;
} // namespace anechoic::finite_element
