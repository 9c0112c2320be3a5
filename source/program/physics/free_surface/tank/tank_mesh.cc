#include "physics/free_surface/tank/tank_mesh.h"

#include <anechoic/equations/tensors.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/grid/grid_generator.h>

namespace anechoic::wave_tank
{
namespace
{
/// A box of unit cells, refined, whose vertices are then moved to their places.
template <int dim>
void lay_out(const TankPlan &plan, const Communicator &communicator,
             dealii::Triangulation<dim> &triangulation)
{
  std::vector<unsigned int> counts(dim, plan.deep_rows + plan.level_rows);
  dealii::Point<dim> corner;
  for (int axis = 0; axis < dim; ++axis)
    corner[axis] = counts[axis] = axis < dim - 1 ? plan.lines[axis].size() - 1 : counts[axis];
  dealii::GridGenerator::subdivided_hyper_rectangle(triangulation, counts, {}, corner);
  triangulation.refine_global(plan.refinements);

  communicator.agree(
      [&]
      {
        for (auto vertex = triangulation.begin_active_vertex();
             vertex != triangulation.end_vertex(); ++vertex)
        {
          dealii::Point<dim> &x = vertex->vertex(0);
          for (int axis = 0; axis < dim - 1; ++axis)
            x[axis] = plan.coordinate(axis, x[axis]);
          x[dim - 1] =
              plan.height(x[dim - 1], plan.still_depth(TankMesh<dim>::site_of(small_vector(x))));
        }
      });
}

template <int dim>
auto partition_of(const dealii::DoFHandler<dim> &handler, const Communicator &communicator)
{
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(handler);
  return std::make_shared<dealii::Utilities::MPI::Partitioner>(handler.locally_owned_dofs(),
                                                               relevant, communicator.handle());
}
} // namespace

template <int dim>
TankMesh<dim>::TankMesh(const TankPlan &plan, const Communicator &ranks) : communicator(ranks)
{
  dealii::parallel::distributed::Triangulation<dim> triangulation(communicator.handle());
  lay_out(plan, communicator, triangulation);
  dealii::DoFHandler<dim> heads(triangulation);
  dealii::DoFHandler<dim> velocities(triangulation);
  heads.distribute_dofs(dealii::FE_Q<dim>(2));
  velocities.distribute_dofs(dealii::FESystem<dim>(dealii::FE_DGQ<dim>(2), dim));
  head_partition = partition_of(heads, communicator);
  point_partition = partition_of(velocities, communicator);
  messages.reinit(point_partition);

  // A cell's velocities are one block of that numbering, and the block's place numbers the cell.
  std::vector<dealii::types::global_dof_index> block(dim * n_points<dim>);
  const auto number_of = [&](const auto &cell)
  {
    typename dealii::DoFHandler<dim>::active_cell_iterator(&triangulation, cell->level(),
                                                           cell->index(), &velocities)
        ->get_dof_indices(block);
    return static_cast<int>(point_partition->global_to_local(block[0]) / block.size());
  };

  cells.resize(triangulation.n_locally_owned_active_cells());
  ids.resize(cells.size());
  points.resize(cells.size() * n_points<dim>);
  const std::vector<unsigned int> shapes =
      dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(2);
  std::vector<dealii::types::global_dof_index> indices(n_points<dim>);
  dealii::FEValues<dim> values(heads.get_fe(), dealii::QGauss<dim>(3),
                               dealii::update_quadrature_points | dealii::update_JxW_values |
                                   dealii::update_inverse_jacobians);
  for (const auto &cell : heads.active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    const std::size_t number = number_of(cell);
    const dealii::CellId path = cell->id();
    ids[number] = path.get_coarse_cell_id();
    for (const std::uint8_t child : path.get_child_indices())
      ids[number] = ids[number] << dim | child;
    Cell &own = cells[number];
    cell->get_dof_indices(indices);
    values.reinit(cell);
    own.in_layer = false;
    own.is_deep = cell->center()[dim - 1] < plan.lowest_level;
    for (const unsigned int face : cell->face_indices())
      own.neighbours[face] = cell->at_boundary(face) ? -1 : number_of(cell->neighbor(face));
    for (const unsigned int corner : cell->vertex_indices())
      own.corners[corner] = small_vector(cell->vertex(corner));
    for (int q = 0; q < n_points<dim>; ++q)
    {
      own.nodes[q] = head_partition->global_to_local(indices[shapes[q]]);
      Point &point = points[number * n_points<dim> + q];
      point = {small_vector(values.quadrature_point(q)), values.JxW(q), {}};
      for (int axis = 0; axis < dim; ++axis)
        point.axis_gradients[axis] = small_vector(values.inverse_jacobian(q)[axis]);
      own.in_layer = own.in_layer || plan.in_layer(site_of(point.position));
    }
  }
}

template <int dim>
void TankMesh<dim>::exchange(PointVectors<dim> &field) const
{
  if (communicator.size() == 1)
    return;
  const auto n_owned = static_cast<unsigned int>(dim * points.size());
  for (unsigned int i = 0; i < n_owned; ++i)
    messages.local_element(i) = field[i / dim].entries[i % dim];
  messages.update_ghost_values();
  for (unsigned int i = n_owned; i < dim * field.size(); ++i)
    field[i / dim].entries[i % dim] = messages.local_element(i);
}

template <int dim>
AtPoints<dim, SmallVector<dim>> TankMesh<dim>::node_positions(const Cell &cell) const
{
  AtPoints<dim, SmallVector<dim>> positions;
  for (int node = 0; node < n_points<dim>; ++node)
    for (int corner = 0; corner < 1 << dim; ++corner)
    {
      double weight = 1;
      for (int axis = 0; axis < dim; ++axis)
        weight *= 1 - std::abs(line_nodes[grid_index(node, axis, 3)] - grid_index(corner, axis, 2));
      positions[node] += weight * cell.corners[corner];
    }
  return positions;
}

template class TankMesh<2>;
template class TankMesh<3>;
} // namespace anechoic::wave_tank
