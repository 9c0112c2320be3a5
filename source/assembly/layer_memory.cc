#include "layer_memory.h"

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_system.h>

#include <algorithm>
#include <iostream>

namespace anechoic
{
namespace
{
constexpr std::array<char, 16> file_mark{"anechoic past 1"};

template <int dim>
std::array<double, dim> bounding_edges(const dealii::DoFHandler<dim> &dof_handler)
{
  std::array<double, dim> edges{};
  for (int d = 0; d < dim; ++d)
  {
    double lowest = std::numeric_limits<double>::max();
    double highest = -lowest;
    for (const auto &cell : dof_handler.active_cell_iterators())
      for (unsigned int v = 0; v < cell->n_vertices() && cell->is_locally_owned(); ++v)
      {
        lowest = std::min(lowest, cell->vertex(v)[d]);
        highest = std::max(highest, cell->vertex(v)[d]);
      }
    edges[d] = dealii::Utilities::MPI::max(highest, dof_handler.get_communicator()) -
               dealii::Utilities::MPI::min(lowest, dof_handler.get_communicator());
  }
  return edges;
}

template <int dim>
std::unique_ptr<dealii::DoFHandler<dim>> numbered_anew(const dealii::DoFHandler<dim> &dof_handler)
{
  auto copy = std::make_unique<dealii::DoFHandler<dim>>(dof_handler.get_triangulation());
  copy->distribute_dofs(dof_handler.get_fe());
  return copy;
}

/// An element whose nodes are the quadrature points, so that their data can follow the mesh.
template <int dim>
dealii::FESystem<dim> element_on(const dealii::Quadrature<dim> &quadrature,
                                 unsigned int n_components)
{
  if constexpr (dim == 1)
    return {dealii::FE_DGQArbitraryNodes<1>(quadrature), n_components};
  else
  {
    if (!quadrature.is_tensor_product() ||
        quadrature.get_tensor_basis()[0].size() != quadrature.get_tensor_basis()[dim - 1].size())
      throw std::invalid_argument(
          "OpenBoundary: a PML with diffusion needs a quadrature like QGauss.");
    return {dealii::FE_DGQArbitraryNodes<dim>(quadrature.get_tensor_basis()[0]), n_components};
  }
}
} // namespace

template <int dim>
ShapeMap<dim>::ShapeMap(const dealii::FiniteElement<dim> &fe,
                        const std::vector<unsigned int> &components)
{
  if (!fe.is_primitive() || !fe.has_support_points() ||
      !fe.conforms(dealii::FiniteElementData<dim>::H1))
    throw std::invalid_argument("OpenBoundary needs continuous Lagrange elements, such as an "
                                "FESystem of FE_Q.");
  if (*std::max_element(components.begin(), components.end()) >= fe.n_components())
    throw std::invalid_argument(
        "OpenBoundary: the finite element lacks a component of the system.");
  for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
  {
    const auto found =
        std::find(components.begin(), components.end(), fe.system_to_component_index(i).first);
    if (found != components.end())
      shapes.push_back({i, static_cast<unsigned int>(found - components.begin())});
  }
}

template <int dim>
void PointField<dim>::interpolate(const std::vector<double> &nodal, const ShapeMap<dim> &map,
                                  const dealii::FEValuesBase<dim> &fe_values, unsigned int q,
                                  bool with_gradients)
{
  std::fill(values.begin(), values.end(), 0);
  for (const auto &[i, unknown] : map.shapes)
    values[unknown] += nodal[i] * fe_values.shape_value(i, q);
  for (int d = 0; d < dim && with_gradients; ++d)
  {
    std::fill(gradients[d].begin(), gradients[d].end(), 0);
    for (const auto &[i, unknown] : map.shapes)
      gradients[d][unknown] += nodal[i] * fe_values.shape_grad(i, q)[d];
  }
}

template <int dim>
LayerMemory<dim>::LayerMemory(const LayerSet<dim> &layer_set,
                              const std::vector<unsigned int> &components,
                              std::optional<double> frequency_shift,
                              const dealii::Mapping<dim> &cell_mapping,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::Quadrature<dim> &cell_quadrature, const Entry &solution)
    : layers(layer_set), map(dof_handler.get_fe(), components), quadrature(cell_quadrature),
      mapping(cell_mapping.clone()), users_dofs(dof_handler), own_dofs(numbered_anew(dof_handler)),
      history(*own_dofs, layers.has_pml() ? dim + 1 : 1),
      alpha(frequency_shift ? *frequency_shift
                            : layers.default_frequency_shift(bounding_edges(dof_handler)))
{
  if (layers.has_pml() && !layers.system.diffusion().all_zero())
  {
    gradient_dofs.reinit(dof_handler.get_triangulation());
    gradient_dofs.distribute_dofs(element_on(quadrature, dim * layers.system.n_components()));
    gradient_history.emplace(gradient_dofs, 1);
  }
  survey_mesh();
  read_deviation(solution, history.current(0));
  history.update_ghosts();
}

template <int dim>
void LayerMemory<dim>::survey_mesh()
{
  in_layer.assign(dof_handler().get_triangulation().n_active_cells(), false);
  dealii::FEValues<dim> fe_values(*mapping, dof_handler().get_fe(), quadrature,
                                  dealii::update_quadrature_points);
  for (const auto &cell : dof_handler().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    fe_values.reinit(cell);
    const std::vector<dealii::Point<dim>> &points = fe_values.get_quadrature_points();
    in_layer[cell->active_cell_index()] =
        std::any_of(points.begin(), points.end(),
                    [&](const dealii::Point<dim> &x) { return layers.reaches(x); });
  }
}

template <int dim>
void LayerMemory<dim>::read_deviation(const Entry &solution,
                                      typename History<dim>::Vector &deviation) const
{
  for (const auto &cell : dof_handler().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    const auto own = history.indices(cell);
    const auto users = dof_indices(users_dofs, cell);
    for (const auto &[i, unknown] : map.shapes)
      if (deviation.in_local_range(own[i]))
        deviation(own[i]) = solution(users[i]) - layers.system.reference_state()[unknown];
  }
}

template <int dim>
void LayerMemory<dim>::require_same_mesh() const
{
  if (in_layer.size() != dof_handler().get_triangulation().n_active_cells() ||
      history.current(0).size() != users_dofs.n_dofs())
    throw std::logic_error("OpenBoundary: the mesh has changed. Call prepare_for_mesh_change() "
                           "before that, and finish_mesh_change() after.");
}

template <int dim>
CellPast LayerMemory<dim>::past(const Cell &cell, const StepWeights &step) const
{
  const auto indices = history.indices(cell);
  const std::vector<double> zeros(indices.size());
  CellPast result{std::vector(history.n_fields(), zeros), std::vector(history.n_fields(), zeros),
                  zeros};
  for (const auto &[i, unknown] : map.shapes)
  {
    result.known[i] = (1 - step.theta) * history.current(0)(indices[i]) -
                      step.theta * layers.system.reference_state()[unknown];
    for (unsigned int m = 1; m < history.n_fields(); ++m)
    {
      const double old = history.past(m, indices[i], step);
      result.z[m][i] = r(step) * (result.z[m - 1][i] + step.gamma * old);
      result.y[m][i] = step.gamma * (result.z[m][i] - old);
    }
  }
  return result;
}

template <int dim>
std::vector<double> LayerMemory<dim>::past_gradients(const Cell &cell,
                                                     const StepWeights &step) const
{
  // The element numbers its DoFs component by component, and within one like the quadrature.
  std::vector<double> values;
  for (const dealii::types::global_dof_index i : gradient_history->indices(cell))
    values.push_back(gradient_history->past(0, i, step));
  return values;
}

template <int dim>
void LayerMemory<dim>::advance(const TimeStep &step, const Entry &solution)
{
  const StepWeights now = weights(step);
  typename History<dim>::Vector deviation = history.current(0);
  read_deviation(solution, deviation);
  for (const dealii::types::global_dof_index i : dof_handler().locally_owned_dofs())
    deviation(i) = now.theta * deviation(i) + (1 - now.theta) * history.current(0)(i);
  deviation.update_ghost_values();
  if (gradient_history)
    advance_gradients(now, deviation);

  for (const dealii::types::global_dof_index i : dof_handler().locally_owned_dofs())
  {
    double value = deviation(i);
    for (unsigned int m = 0; m < history.n_fields(); ++m)
    {
      if (m > 0)
        value = r(now) * (value + now.gamma * history.past(m, i, now));
      history.advance(m, i, value, now);
    }
  }
  history.update_ghosts();
  previous_length = step.length();
}

template <int dim>
void LayerMemory<dim>::advance_gradients(const StepWeights &step,
                                         const typename History<dim>::Vector &deviation)
{
  const unsigned int n = layers.system.n_components();
  dealii::FEValues<dim> fe_values(*mapping, dof_handler().get_fe(), quadrature,
                                  OpenBoundary<dim>::cell_update_flags());
  std::vector<PointField<dim>> fields(dim, PointField<dim>(n));
  for (const auto &cell : dof_handler().active_cell_iterators())
  {
    if (!is_in_layer(cell))
      continue;
    fe_values.reinit(cell);
    // The unused z[0] takes q*, so that z[m] holds what J / S_d multiplies.
    CellPast nodal = past(cell, step);
    deviation.extract_subvector_to(history.indices(cell), nodal.z[0]);
    const auto indices = gradient_history->indices(cell);
    for (unsigned int q = 0; q < quadrature.size(); ++q)
    {
      const Stretch<dim> stretch(layers.pml_rates(fe_values.quadrature_point(q)), r(step));
      for (int m = 0; m < dim; ++m)
        fields[m].interpolate(nodal.z[m], map, fe_values, q, true);
      for (int d = 0; d < dim; ++d)
        for (unsigned int unknown = 0; unknown < n; ++unknown)
        {
          const dealii::types::global_dof_index i = indices[gradient_index(q, d, unknown)];
          double sum = step.gamma * gradient_history->past(0, i, step);
          for (int m = 0; m < dim; ++m)
            sum += (m == 0 ? stretch.product_without(d) : stretch.others[d][m]) *
                   fields[m].gradients[d][unknown];
          gradient_history->advance(0, i, sum / (step.gamma + alpha + stretch.sigma[d]), step);
        }
    }
  }
}

template <int dim>
void LayerMemory<dim>::prepare_for_mesh_change()
{
  history.prepare_for_mesh_change();
  if (gradient_history)
  {
    gradient_history->update_ghosts();
    gradient_history->prepare_for_mesh_change();
  }
}

template <int dim>
void LayerMemory<dim>::finish_mesh_change()
{
  own_dofs->distribute_dofs(users_dofs.get_fe());
  history.finish_mesh_change();
  if (gradient_history)
  {
    gradient_dofs.distribute_dofs(element_on(quadrature, dim * layers.system.n_components()));
    gradient_history->finish_mesh_change();
  }
  survey_mesh();
}

template <int dim>
void LayerMemory<dim>::save(std::ostream &stream) const
{
  stream.write(file_mark.data(), file_mark.size());
  stream.write(reinterpret_cast<const char *>(&previous_length), sizeof(previous_length));
  history.save(stream);
  if (gradient_history)
    gradient_history->save(stream);
  if (!stream.flush())
    throw std::runtime_error("OpenBoundary: the memory could not be written.");
}

template <int dim>
void LayerMemory<dim>::load(std::istream &stream)
{
  std::array<char, file_mark.size()> mark{};
  if (stream.read(mark.data(), mark.size()) && mark != file_mark)
    stream.setstate(std::ios::failbit);
  stream.read(reinterpret_cast<char *>(&previous_length), sizeof(previous_length));
  history.load(stream);
  if (gradient_history)
    gradient_history->load(stream);
  if (dealii::Utilities::MPI::max(stream ? 0 : 1, dof_handler().get_communicator()) != 0)
    throw std::runtime_error(
        "OpenBoundary: the saved memory is cut short, or is from another mesh, "
        "partition or kind of layer. Call start() again before going on.");
}

template class ShapeMap<1>;
template class ShapeMap<2>;
template class ShapeMap<3>;
template struct PointField<1>;
template struct PointField<2>;
template struct PointField<3>;
template class LayerMemory<1>;
template class LayerMemory<2>;
template class LayerMemory<3>;
} // namespace anechoic
