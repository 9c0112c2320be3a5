#include "solvers/finite_element/volume_terms.h"

#include <anechoic/equations/tensors.h>

#include <deal.II/fe/fe_values.h>
#include <deal.II/matrix_free/fe_evaluation.h>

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

/// Calls visit(evaluation, batch, component) for the first @p n_components of @p vector.
template <int dim, typename Visit>
void for_each_value(
    const Data<dim> &data, const Vector &vector, int n_components, const Visit &visit,
    dealii::EvaluationFlags::EvaluationFlags flags = dealii::EvaluationFlags::values)
{
  const bool had_ghosts = vector.has_ghost_elements();
  vector.update_ghost_values();
  for (int component = 0; component < n_components; ++component)
  {
    Evaluation<dim> field(data, 0, 0, component);
    for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
    {
      field.reinit(batch);
      field.read_dof_values_plain(vector);
      field.evaluate(flags);
      visit(field, batch, component);
    }
  }
  if (!had_ghosts)
    vector.zero_out_ghost_values();
}
} // namespace

template <int dim>
struct VolumeTerms<dim>::Parts
{
  explicit Parts(const Space<dim> &elements) : space(elements) {}

  void tabulate_fade();
  void tabulate_materials();

  Lanes weight(int component, unsigned int batch, unsigned int q) const
  {
    return materials[0].empty() ? Lanes(1) : materials[component / dim](batch, q);
  }

  const Space<dim> &space;
  Data<dim> data;
  dealii::Tensor<1, dim> mean_flow;
  const Vector *profiles = nullptr;
  std::array<dealii::Table<2, Lanes>, 2> materials; ///< The density and the compressibility.
  dealii::Table<2, Lanes> fades;
  /// The velocity that crosses the fade, times its gradient: that of the profiles, and that of b
  /// less the profiles. The matrix and a multiply a total velocity by the latter.
  dealii::Table<2, Lanes> steady_sinks;
  dealii::Table<2, Lanes> whole_sinks;
  dealii::Table<2, dealii::Tensor<1, dim, Lanes>> fade_gradients;
  dealii::Table<2, dealii::Tensor<1, dim, Lanes>> convecting;
  dealii::Table<2, dealii::Tensor<2, dim, Lanes>> gradients; ///< of theta b
};

template <int dim>
void VolumeTerms<dim>::Parts::tabulate_fade()
{
  fades.reinit(convecting.size());
  fades.fill(Lanes(1));
  fade_gradients.reinit(convecting.size());
  dealii::FEValues<dim> points(*space.mapping, space.fe, space.quadrature,
                               dealii::update_quadrature_points);
  for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
    for (unsigned int lane = 0; lane < data.n_active_entries_per_cell_batch(batch); ++lane)
    {
      const auto cell = data.get_cell_iterator(batch, lane);
      if (!space.local(cell).in_layer())
        continue;
      points.reinit(cell);
      for (const unsigned int q : points.quadrature_point_indices())
      {
        const Fade<dim> fade = space.mesh.plan.fade_at(space.local(cell).layers,
                                                       small_vector(points.quadrature_point(q)));
        fades(batch, q)[lane] = fade.weight;
        for (int d = 0; d < dim; ++d)
          fade_gradients(batch, q)[d][lane] = fade.gradient[d];
      }
    }
  steady_sinks.reinit(convecting.size());
  whole_sinks.reinit(convecting.size());
  if (profiles != nullptr)
    for_each_value(data, *profiles, dim,
                   [&](Evaluation<dim> &values, unsigned int batch, int component)
                   {
                     for (unsigned int q = 0; q < values.n_q_points; ++q)
                       steady_sinks(batch, q) +=
                           values.get_value(q) * fade_gradients(batch, q)[component];
                   });
}

template <int dim>
void VolumeTerms<dim>::Parts::tabulate_materials()
{
  for (dealii::Table<2, Lanes> &table : materials)
    table.reinit(data.n_cell_batches(), space.quadrature.size());
  for (unsigned int batch = 0; batch < data.n_cell_batches(); ++batch)
    for (unsigned int lane = 0; lane < data.n_active_entries_per_cell_batch(batch); ++lane)
      for (unsigned int q = 0; q < space.quadrature.size(); ++q)
      {
        const Material material = space.material(data.get_cell_iterator(batch, lane), q);
        materials[0](batch, q)[lane] = material.density;
        materials[1](batch, q)[lane] = material.compressibility;
      }
}

template <int dim>
void VolumeTerms<dim>::fade_about(const dealii::Tensor<1, dim> &mean_flow, const Vector *profiles)
{
  parts->mean_flow = mean_flow;
  parts->profiles = profiles;
}

template <int dim>
VolumeTerms<dim>::VolumeTerms(const Space<dim> &space,
                              const dealii::AffineConstraints<double> &constraints)
    : parts(std::make_unique<Parts>(space))
{
  typename Data<dim>::AdditionalData options;
  options.tasks_parallel_scheme = Data<dim>::AdditionalData::none;
  parts->data.reinit(*space.mapping, space.dof_handler, constraints,
                     dealii::QGauss<1>(space.degree + 2), options);
  if (space.mesh.medium)
    parts->tabulate_materials();
}

template <int dim>
VolumeTerms<dim>::~VolumeTerms() = default;

template <int dim>
Vector VolumeTerms<dim>::make_vector() const
{
  return {parts->data.get_vector_partitioner()};
}

template <int dim>
void VolumeTerms<dim>::add_mass(Vector &result, const Vector &field, bool weighs_velocity) const
{
  for_each_value(parts->data, field, dim + 1,
                 [&](Evaluation<dim> &values, unsigned int batch, int component)
                 {
                   for (unsigned int q = 0; q < values.n_q_points; ++q)
                     values.submit_value(values.get_value(q) *
                                             (weighs_velocity || component == dim
                                                  ? parts->weight(component, batch, q)
                                                  : Lanes(1)),
                                         q);
                   values.integrate_scatter(dealii::EvaluationFlags::values, result);
                 });
  result.compress(dealii::VectorOperation::add);
}

template <int dim>
void VolumeTerms<dim>::linearize_at(const Vector &velocity, const Vector *frozen)
{
  if (parts->convecting.empty())
  {
    parts->convecting.reinit(parts->data.n_cell_batches(), parts->space.quadrature.size());
    parts->gradients.reinit(parts->convecting.size());
    parts->tabulate_fade();
  }
  for_each_value(
      parts->data, velocity, dim,
      [&](Evaluation<dim> &values, unsigned int batch, int component)
      {
        for (unsigned int q = 0; q < values.n_q_points; ++q)
        {
          parts->convecting(batch, q)[component] = values.get_value(q);
          parts->gradients(batch, q)[component] =
              parts->fades(batch, q) * values.get_gradient(q) +
              values.get_value(q) * parts->fade_gradients(batch, q);
        }
      },
      dealii::EvaluationFlags::values | dealii::EvaluationFlags::gradients);
  for (unsigned int batch = 0; batch < parts->convecting.size(0); ++batch)
    for (unsigned int q = 0; q < parts->convecting.size(1); ++q)
      parts->whole_sinks(batch, q) =
          frozen == nullptr ? Lanes(0)
                            : parts->convecting(batch, q) * parts->fade_gradients(batch, q) -
                                  parts->steady_sinks(batch, q);
  if (frozen != nullptr)
    for_each_value(parts->data, *frozen, dim,
                   [&](Evaluation<dim> &values, unsigned int batch, int component)
                   {
                     for (unsigned int q = 0; q < values.n_q_points; ++q)
                       parts->convecting(batch, q)[component] -= values.get_value(q);
                   });
}

template <int dim>
void VolumeTerms<dim>::add_convection(Vector &result, const Vector &field, bool as_derivative) const
{
  std::vector<Evaluation<dim>> u;
  u.reserve(dim);
  for (int d = 0; d < dim; ++d)
    u.emplace_back(parts->data, 0, 0, d);
  field.update_ghost_values();
  for (unsigned int batch = 0; batch < parts->data.n_cell_batches(); ++batch)
  {
    for (Evaluation<dim> &component : u)
    {
      component.reinit(batch);
      component.gather_evaluate(field, dealii::EvaluationFlags::values |
                                           dealii::EvaluationFlags::gradients);
    }
    for (unsigned int q = 0; q < u[0].n_q_points; ++q)
    {
      dealii::Tensor<1, dim, Lanes> value;
      for (int d = 0; d < dim; ++d)
        value[d] = u[d].get_value(q);
      const dealii::Tensor<1, dim, Lanes> carrier =
          parts->fades(batch, q) * parts->convecting(batch, q);
      const Lanes sink = parts->convecting(batch, q) * parts->fade_gradients(batch, q);
      for (int d = 0; d < dim; ++d)
        u[d].submit_value(carrier * u[d].get_gradient(q) + sink * value[d] +
                              (as_derivative ? parts->gradients(batch, q)[d] * value
                                             : -parts->mean_flow[d] * parts->whole_sinks(batch, q)),
                          q);
    }
    for (Evaluation<dim> &component : u)
      component.integrate_scatter(dealii::EvaluationFlags::values, result);
  }
  field.zero_out_ghost_values();
  result.compress(dealii::VectorOperation::add);
}

template <int dim>
void VolumeTerms<dim>::add_self_convection(Vector &result, const Vector &field)
{
  linearize_at(field, nullptr);
  add_convection(result, field, false);
}

template <int dim>
const dealii::MatrixFree<dim, double> &VolumeTerms<dim>::matrix_free() const
{
  return parts->data;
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
                     moments[2] +=
                         parts->weight(component, batch, q) * deviation * deviation * values.JxW(q);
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

ANECHOIC_TYPE_IN_EACH_DIMENSION(class VolumeTerms);
} // namespace anechoic::finite_element
