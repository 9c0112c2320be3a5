#include "layer_memory.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_simplex_p.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/hp/fe_values.h>

#include <algorithm>
#include <utility>

namespace anechoic
{
namespace
{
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
    edges[d] = dealii::Utilities::MPI::max(highest, communicator_of(dof_handler)) -
               dealii::Utilities::MPI::min(lowest, communicator_of(dof_handler));
  }
  return edges;
}

/// Gives the cells of @p target the elements with the numbers that they have in @p source.
template <int dim>
void distribute_like(const dealii::DoFHandler<dim> &source,
                     const dealii::hp::FECollection<dim> &elements, dealii::DoFHandler<dim> &target)
{
  auto twin = target.begin_active();
  for (auto cell = source.begin_active(); elements.size() > 1 && cell != source.end();
       ++cell, ++twin)
    if (cell->is_locally_owned())
      twin->set_active_fe_index(cell->active_fe_index());
  target.distribute_dofs(elements);
}

template <int dim>
void copy_future_elements(const dealii::DoFHandler<dim> &source, dealii::DoFHandler<dim> &target)
{
  auto twin = target.begin_active();
  for (auto cell = source.begin_active();
       source.get_fe_collection().size() > 1 && cell != source.end(); ++cell, ++twin)
    if (cell->is_locally_owned() && cell->future_fe_index_set())
      twin->set_future_fe_index(cell->future_fe_index());
}

template <int dim>
std::unique_ptr<dealii::DoFHandler<dim>> numbered_anew(const dealii::DoFHandler<dim> &dof_handler)
{
  auto copy = std::make_unique<dealii::DoFHandler<dim>>(dof_handler.get_triangulation());
  distribute_like(dof_handler, dof_handler.get_fe_collection(), *copy);
  return copy;
}

template <int dim>
dealii::hp::QCollection<dim> one_for_each(const dealii::hp::QCollection<dim> &quadratures,
                                          unsigned int n_elements)
{
  if (quadratures.size() != 1 && quadratures.size() != n_elements)
    throw std::invalid_argument("OpenBoundary: give one quadrature, or one for each element.");
  dealii::hp::QCollection<dim> all;
  for (unsigned int i = 0; i < n_elements; ++i)
    all.push_back(quadratures[quadratures.size() == 1 ? 0 : i]);
  return all;
}

template <int dim>
std::vector<ShapeTables<dim>> tables_of(const dealii::hp::FECollection<dim> &elements,
                                        const std::vector<unsigned int> &components,
                                        const dealii::hp::QCollection<dim> &quadratures)
{
  std::vector<ShapeTables<dim>> tables;
  for (unsigned int i = 0; i < elements.size(); ++i)
    tables.emplace_back(elements[i], components, quadratures[i]);
  return tables;
}

/// An element whose nodes are the quadrature points, so that their data can follow the mesh. On a
/// simplex it only has room for them.
template <int dim>
dealii::FESystem<dim> element_on(const dealii::Quadrature<dim> &quadrature, bool is_hypercube,
                                 unsigned int n_components)
{
  if constexpr (dim == 1)
    return {dealii::FE_DGQArbitraryNodes<1>(quadrature), n_components};
  else
  {
    if (!is_hypercube)
      return {dealii::FE_SimplexDGP<dim>(1), (quadrature.size() * n_components + dim) / (dim + 1)};
    if (!quadrature.is_tensor_product() ||
        quadrature.get_tensor_basis()[0].size() != quadrature.get_tensor_basis()[dim - 1].size())
      throw std::invalid_argument("OpenBoundary: a PML with diffusion needs an isotropic "
                                  "tensor-product quadrature such as QGauss.");
    return {dealii::FE_DGQArbitraryNodes<dim>(quadrature.get_tensor_basis()[0]), n_components};
  }
}
} // namespace

template <int dim>
LayerMemory<dim>::LayerMemory(const LayerSet<dim> &layer_set, const MemoryOptions &options,
                              const dealii::hp::MappingCollection<dim> &mappings,
                              const dealii::DoFHandler<dim> &dof_handler,
                              const dealii::hp::QCollection<dim> &cell_quadratures,
                              const Entry &solution, const Entry &wave)
    : layers(layer_set),
      quadratures(one_for_each(cell_quadratures, dof_handler.get_fe_collection().size())),
      all_tables(tables_of(dof_handler.get_fe_collection(), options.components, quadratures)),
      users_dofs(dof_handler), own_dofs(numbered_anew(dof_handler)),
      n_integrals(layers.n_integrals()), is_direct(options.integrates_twice_directly),
      alpha(options.frequency_shift ? *options.frequency_shift
                                    : layers.default_frequency_shift(bounding_edges(dof_handler))),
      history(*own_dofs, n_integrals + (is_direct ? 3 : 2))
{
  if (is_direct && (n_integrals != 2 || alpha != 0 || layers.has(LayerModel::pml)))
    throw std::invalid_argument("OpenBoundary: set_direct_second_integral() is for perturbative "
                                "layers of order 2, without a relaxation time.");
  if (layers.has(LayerModel::pml) && layers.follows_axes() && !layers.system.diffusion().all_zero())
  {
    filter_dofs.reinit(dof_handler.get_triangulation());
    distribute_filters();
    filters.emplace(filter_dofs, 1);
  }
  survey_mesh(mappings);
  read(solution, true, history.current(0));
  if (wave)
  {
    read(wave, false, history.current(wave_field()));
    history.previous(wave_field()).copy_locally_owned_data_from(history.current(wave_field()));
    history.current(0) -= history.current(wave_field());
  }
  history.update_ghosts();
}

template <int dim>
void LayerMemory<dim>::distribute_filters()
{
  dealii::hp::FECollection<dim> storage;
  for (unsigned int i = 0; i < quadratures.size(); ++i)
    storage.push_back(element_on(quadratures[i],
                                 users_dofs.get_fe(i).reference_cell().is_hyper_cube(),
                                 dim * layers.n_unknowns()));
  distribute_like(users_dofs, storage, filter_dofs);
}

template <int dim>
double LayerMemory<dim>::reference(unsigned int unknown) const
{
  return unknown < layers.system.n_components() ? layers.system.reference_state()[unknown] : 0;
}

template <int dim>
void LayerMemory<dim>::survey_mesh(const dealii::hp::MappingCollection<dim> &mappings)
{
  layer_cells.clear();
  layer_cells.resize(dof_handler().get_triangulation().n_active_cells());
  least_volume = std::numeric_limits<double>::max();
  elements.assign(layer_cells.size(), 0);
  dealii::hp::FEValues<dim> all_values(mappings, dof_handler().get_fe_collection(), quadratures,
                                       dealii::update_quadrature_points |
                                           dealii::update_JxW_values |
                                           dealii::update_inverse_jacobians);
  for (const auto &cell : dof_handler().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    elements[cell->active_cell_index()] = cell->active_fe_index();
    if (tables(cell).unknowns[0].shapes.empty())
      continue;
    all_values.reinit(cell);
    const dealii::FEValues<dim> &fe_values = all_values.get_present_fe_values();
    std::vector<LayerForms<dim>> forms;
    for (const dealii::Point<dim> &x : fe_values.get_quadrature_points())
      forms.push_back(forms_at(cell, x));
    if (std::none_of(forms.begin(), forms.end(), std::mem_fn(&LayerForms<dim>::is_in_layer)))
      continue;
    layer_cells[cell->active_cell_index()] = std::make_unique<LayerCell<dim>>(fe_values, forms);
    least_volume = std::min(least_volume, layer_cell(cell)->volume());
  }
  least_volume = dealii::Utilities::MPI::min(least_volume, communicator_of(dof_handler()));
  if (least_volume == std::numeric_limits<double>::max() && !layers.is_empty())
    throw std::invalid_argument("OpenBoundary: no cell lies in a layer. Extend the mesh behind the "
                                "entrance, whose normal must point into the layer.");
}

template <int dim>
double LayerMemory<dim>::fastest_growth() const
{
  return layers.fastest_growth(alpha, M_PI * dof_handler().get_fe_collection().max_degree() /
                                          std::pow(least_volume, 1. / dim));
}

template <int dim>
void LayerMemory<dim>::read(const Entry &entry, bool is_total, Vector &target) const
{
  std::vector<dealii::types::global_dof_index> users;
  std::vector<char> is_read(target.locally_owned_size());
  for (const auto &cell : users_dofs.active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    users.resize(cell->get_fe().n_dofs_per_cell());
    cell->get_dof_indices(users);
    const unsigned int *const nodes = history.nodes(cell);
    for (unsigned int unknown = 0; unknown < tables(cell).unknowns.size(); ++unknown)
      for (const unsigned int i : tables(cell).unknowns[unknown].shapes)
        if (nodes[i] < is_read.size() && !std::exchange(is_read[nodes[i]], true))
          target.local_element(nodes[i]) = entry(users[i]) - (is_total ? reference(unknown) : 0);
  }
}

template <int dim>
void LayerMemory<dim>::require_same_mesh() const
{
  if (layer_cells.size() != dof_handler().get_triangulation().n_active_cells() ||
      history.current(0).size() != users_dofs.n_dofs())
    throw std::logic_error("OpenBoundary: the mesh has changed. Call prepare_for_mesh_change() "
                           "before each change, and finish_mesh_change() after it.");
}

template <int dim>
template <typename Store>
void LayerMemory<dim>::integrate(unsigned int node, double deviation, const StepWeights &step,
                                 const Store &store) const
{
  double value = deviation;
  store(0, value);
  for (int m = 1; m <= n_integrals; ++m)
  {
    if (const auto &direct = step.direct; direct && m == 2)
      value = (*direct)[0] * deviation + (*direct)[1] * history.current(2).local_element(node) +
              (*direct)[2] * history.previous(2).local_element(node) +
              (*direct)[3] * history.current(oldest_second_integral()).local_element(node);
    else
      value = step.r * (value + step.gamma * history.past(m, node, step));
    store(m, value);
  }
}

template <int dim>
template <typename Deviation>
NodalFields LayerMemory<dim>::integrate_cell(const Cell &cell, const StepWeights &step,
                                             const Deviation &deviation) const
{
  const unsigned int *const nodes = history.nodes(cell);
  NodalFields fields(tables(cell).n_shapes, n_integrals + 2);
  for (unsigned int unknown = 0; unknown < tables(cell).unknowns.size(); ++unknown)
    for (const unsigned int i : tables(cell).unknowns[unknown].shapes)
    {
      integrate(nodes[i], deviation(nodes[i], unknown), step,
                [&](int m, double value) { fields(i, m + 1) = value; });
      fields(i, 0) = step.gamma * (fields(i, 1) - history.past(0, nodes[i], step));
    }
  return fields;
}

template <int dim>
NodalFields LayerMemory<dim>::known_part(const Cell &cell, const StepWeights &step) const
{
  return integrate_cell(cell, step,
                        [&](unsigned int node, unsigned int unknown)
                        {
                          const double old_wave =
                              history.previous(wave_field()).local_element(node);
                          const double wave = history.current(wave_field()).local_element(node);
                          const double old_total = history.current(0).local_element(node) +
                                                   reference(unknown) + old_wave;
                          return (1 - step.of_unknown) * old_total - reference(unknown) -
                                 step.theta * wave - (1 - step.theta) * old_wave;
                        });
}

template <int dim>
Eigen::VectorXd LayerMemory<dim>::incoming_wave(const Cell &cell, const StepWeights &step) const
{
  const unsigned int *const nodes = history.nodes(cell);
  Eigen::VectorXd wave(tables(cell).n_shapes);
  for (int i = 0; i < wave.size(); ++i)
    wave[i] = step.theta * history.current(wave_field()).local_element(nodes[i]) +
              (1 - step.theta) * history.previous(wave_field()).local_element(nodes[i]);
  return wave;
}

template <int dim>
Eigen::ArrayXXd LayerMemory<dim>::past_filters(const Cell &cell, const StepWeights &step) const
{
  if (!filters)
    return {};
  // The element numbers its DoFs component by component, and within one like the quadrature.
  const unsigned int *const nodes = filters->nodes(cell);
  Eigen::ArrayXXd values(quadratures[element_of(cell)].size(), dim * tables(cell).unknowns.size());
  for (int i = 0; i < values.size(); ++i)
    values(i) = filters->past(0, nodes[i], step);
  return values;
}

template <int dim>
void LayerMemory<dim>::set_incoming_wave(const Entry &wave)
{
  read(wave, false, history.current(wave_field()));
  history.current(wave_field()).update_ghost_values();
}

template <int dim>
void LayerMemory<dim>::advance(const TimeStep &step, const Entry &solution)
{
  const StepWeights now = weights(step);
  Vector deviation;
  deviation.reinit(history.current(0));
  read(solution, true, deviation);
  for (unsigned int i = 0; i < deviation.locally_owned_size(); ++i)
  {
    const double wave = history.current(wave_field()).local_element(i);
    history.previous(wave_field()).local_element(i) = wave;
    deviation.local_element(i) = now.theta * (deviation.local_element(i) - wave) +
                                 (1 - now.theta) * history.current(0).local_element(i);
  }
  if (filters)
  {
    deviation.update_ghost_values();
    advance_filters(now, deviation);
  }

  for (unsigned int i = 0; i < deviation.locally_owned_size(); ++i)
    integrate(i, deviation.local_element(i), now,
              [&](int m, double value)
              {
                // Z_2 is even about the start, up to terms that the direct formula may neglect.
                if (is_direct && m == 2)
                  history.current(oldest_second_integral()).local_element(i) =
                      earlier_lengths[0] == 0 ? value : history.previous(2).local_element(i);
                history.advance(m, i, value, now);
              });
  history.update_ghosts();
  earlier_lengths = {step.length(), earlier_lengths[0]};
}

template <int dim>
void LayerMemory<dim>::advance_filters(const StepWeights &step, const Vector &deviation)
{
  for (const auto &cell : dof_handler().active_cell_iterators())
  {
    if (layer_cell(cell) == nullptr)
      continue;
    const NodalFields fields = integrate_cell(
        cell, step, [&](unsigned int node, unsigned int) { return deviation.local_element(node); });
    const Eigen::ArrayXXd values =
        layer_cell(cell)->new_filters(tables(cell), step, fields, past_filters(cell, step));
    const unsigned int *const nodes = filters->nodes(cell);
    for (int i = 0; i < values.size(); ++i)
      filters->advance(0, nodes[i], values(i), step);
  }
}

template <int dim>
void LayerMemory<dim>::prepare_for_mesh_change()
{
  if (filters && !users_dofs.get_triangulation().all_reference_cells_are_hyper_cube())
    throw std::logic_error("OpenBoundary: on simplices, the memory of a PML with diffusion cannot "
                           "follow a change of the mesh. Call start() again after the change.");
  copy_future_elements(users_dofs, *own_dofs);
  history.prepare_for_mesh_change();
  if (filters)
  {
    copy_future_elements(users_dofs, filter_dofs);
    filters->update_ghosts();
    filters->prepare_for_mesh_change();
  }
}

template <int dim>
void LayerMemory<dim>::finish_mesh_change(const dealii::hp::MappingCollection<dim> &mappings)
{
  distribute_like(users_dofs, users_dofs.get_fe_collection(), *own_dofs);
  history.finish_mesh_change();
  if (filters)
  {
    distribute_filters();
    filters->finish_mesh_change();
  }
  survey_mesh(mappings);
}

template class LayerMemory<1>;
template class LayerMemory<2>;
template class LayerMemory<3>;
} // namespace anechoic
