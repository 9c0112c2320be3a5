#include "solvers/finite_element/space.h"

#include "solvers/cell_text.h"
#include "support/tensor_grid.h"

#include <anechoic/equations/tensors.h>

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/fe/mapping_q_cache.h>

namespace anechoic::finite_element
{
namespace
{
template <int dim>
dealii::FESystem<dim> taylor_hood(int degree, const LayerPlan<dim> &plan)
{
  const dealii::FE_Q<dim> velocity(degree);
  const dealii::FE_Q<dim> pressure(degree - 1);
  if (std::any_of(plan.layers.begin(), plan.layers.end(),
                  [](const Layer<dim> &layer) { return layer.kind == LayerModel::pade; }))
    return {velocity, dim, pressure, 1, velocity, dim * dim};
  return {velocity, dim, pressure, 1};
}

/// A curved cell can fold over between the nodes at which its mesh was checked.
template <int dim>
void require_positive_jacobians(const LocalMesh<dim> &mesh,
                                const dealii::Quadrature<dim> &quadrature)
{
  for (const LocalCell<dim> &cell : mesh.cells)
    for (unsigned int q = 0; q < quadrature.size() && !cell.cartesian; ++q)
      if (!(determinant<dim>(mesh.geometry.tangents(cell.map, small_vector(quadrature.point(q)))) >
            0))
        throw inverted_cell(mesh.geometry.centre(cell.map));
}
} // namespace

template <int dim>
Space<dim>::Space(Domain<dim> domain, const Case &settings, const Communicator &ranks)
    : communicator(ranks), degree(*settings.discretization.degree),
      parts(triangulate(std::move(domain), settings, ranks)),
      numbers(parts.triangulation->n_active_cells(), -1), mesh(parts.mesh),
      fe(taylor_hood(degree, mesh.plan)), quadrature(degree + 2), face_quadrature(degree + 2),
      dof_handler(*parts.triangulation),
      at_lobatto_nodes(power(degree + 1, dim), fe.n_dofs_per_cell())
{
  dof_handler.distribute_dofs(fe);
  for (const Cell &cell : dof_handler.active_cell_iterators())
    if (cell->is_locally_owned())
    {
      numbers[cell->active_cell_index()] = static_cast<int>(cells.size());
      cells.push_back(cell);
    }
  communicator.agree(
      [&]
      { at_place(mesh_place(settings), [&] { require_positive_jacobians(mesh, quadrature); }); });
  make_mapping();
  locate_nodes();
  number_in_rows();
  communicator.agree([&] { tabulate_materials(settings); });
  relevant_dofs = dealii::DoFTools::extract_locally_relevant_dofs(dof_handler);

  const dealii::QGaussLobatto<dim> lobatto(degree + 1);
  for (unsigned int node = 0; node < lobatto.size(); ++node)
    for (unsigned int i = 0; i < fe.n_dofs_per_cell(); ++i)
      at_lobatto_nodes(node, i) = fe.shape_value(i, lobatto.point(node));
}

template <int dim>
void Space<dim>::make_mapping()
{
  const bool has_only_boxes =
      std::all_of(mesh.cells.begin(), mesh.cells.end(), std::mem_fn(&LocalCell<dim>::cartesian));
  const int mapping_degree = communicator.min(has_only_boxes ? 1 : 0) == 1 ? 1 : degree;
  const std::vector<unsigned int> order =
      dealii::FETools::hierarchic_to_lexicographic_numbering<dim>(mapping_degree);
  auto cache = std::make_unique<dealii::MappingQCache<dim>>(mapping_degree);
  cache->initialize(*parts.triangulation,
                    [&](const typename dealii::Triangulation<dim>::cell_iterator &cell)
                    {
                      std::vector<dealii::Point<dim>> points(order.size());
                      if (!cell->is_active() || !cell->is_locally_owned())
                        return points;
                      const Points<dim> grid = mesh.geometry.nodes(local(cell).map, mapping_degree);
                      for (std::size_t i = 0; i < order.size(); ++i)
                        points[i] += to_tensor(grid[order[i]]);
                      return points;
                    });
  mapping = std::move(cache);
}

template <int dim>
void Space<dim>::tabulate_materials(const Case &settings)
{
  std::vector<double> line(degree + 2);
  for (unsigned int i = 0; i < line.size(); ++i)
    line[i] = quadrature.point(i)[0];
  materials.emplace(mesh, line, settings);
  node_materials.resize(nodes.size());
  const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
  for (int cell = 0; cell < mesh.n_owned && mesh.medium; ++cell)
    for (const dealii::types::global_dof_index i : indices_of(cells[cell]))
      if (owned.is_element(i))
        node_materials[owned.index_within_set(i)] =
            materials->near(cell, nodes[owned.index_within_set(i)].position);
}

template <int dim>
void Space<dim>::locate_nodes()
{
  const dealii::IndexSet &owned = dof_handler.locally_owned_dofs();
  nodes.resize(owned.n_elements());
  dealii::FEValues<dim> values(*mapping, fe, dealii::Quadrature<dim>(fe.get_unit_support_points()),
                               dealii::update_quadrature_points);
  std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const Cell &cell : cells)
  {
    values.reinit(cell);
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      if (owned.is_element(indices[i]))
        nodes[owned.index_within_set(indices[i])] = {small_vector(values.quadrature_point(i)),
                                                     component(i)};
  }
}

/// In deal.II's own order, incomplete factorisations are unstable where a PML makes the diffusion
/// anisotropic. In this one they are almost exact there.
template <int dim>
void Space<dim>::number_in_rows()
{
  const double resolution = 1.1e-4 * smallest_cell();
  std::vector<std::pair<std::array<double, dim>, unsigned int>> order(nodes.size());
  for (unsigned int i = 0; i < nodes.size(); ++i)
  {
    order[i].second = i;
    for (int d = 0; d < dim; ++d)
      order[i].first[d] = std::round(nodes[i].position[d] / resolution);
  }
  std::sort(order.begin(), order.end());
  std::vector<dealii::types::global_dof_index> new_indices(nodes.size());
  const std::vector<Node> unsorted = nodes;
  for (unsigned int i = 0; i < nodes.size(); ++i)
  {
    new_indices[order[i].second] = dof_handler.locally_owned_dofs().nth_index_in_set(i);
    nodes[i] = unsorted[order[i].second];
  }
  dof_handler.renumber_dofs(new_indices);
}

template <int dim>
Vector Space<dim>::make_relevant_vector() const
{
  return {dof_handler.locally_owned_dofs(), relevant_dofs, communicator.handle()};
}

template <int dim>
Vector Space<dim>::label_nodes(const std::function<int(const Cell &, unsigned int)> &label) const
{
  Vector labels = make_relevant_vector();
  std::vector<dealii::types::global_dof_index> indices(fe.n_dofs_per_cell());
  for (const Cell &cell : cells)
  {
    cell->get_dof_indices(indices);
    for (unsigned int i = 0; i < indices.size(); ++i)
      labels(indices[i]) = std::max<double>(labels(indices[i]), label(cell, i));
  }
  labels.compress(dealii::VectorOperation::max);
  labels.update_ghost_values();
  return labels;
}

template <int dim>
std::vector<AcousticState<dim>> Space<dim>::states(const dealii::Vector<double> &values) const
{
  std::vector<AcousticState<dim>> result(at_lobatto_nodes.m());
  for (unsigned int i = 0; i < values.size(); ++i)
    if (const int field = component(i); field <= dim)
      for (unsigned int node = 0; node < result.size(); ++node)
        result[node][field] += at_lobatto_nodes(node, i) * values[i];
  return result;
}

template <int dim>
std::pair<double, SmallVector<dim>> Space<dim>::shortest_edge() const
{
  std::pair shortest{std::numeric_limits<double>::max(), SmallVector<dim>()};
  for (int cell = 0; cell < mesh.n_owned; ++cell)
  {
    const Points<dim> corners = mesh.geometry.nodes(mesh.cells[cell].map, 1);
    for (int corner = 0; corner < 1 << dim; ++corner)
      for (int axis = 0; axis < dim; ++axis)
        if (const double length = norm(corners[corner] - corners[corner ^ 1 << axis]);
            length < shortest.first)
          shortest = {length, 0.5 * (corners.front() + corners.back())};
  }
  return shortest;
}

template <int dim>
double Space<dim>::smallest_cell() const
{
  return communicator.min(shortest_edge().first);
}

template <int dim>
std::string Space<dim>::smallest_cell_text() const
{
  const auto [length, centre] = shortest_edge();
  return communicator.best_text(-length, cell_text(centre, length));
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Space);
} // namespace anechoic::finite_element
