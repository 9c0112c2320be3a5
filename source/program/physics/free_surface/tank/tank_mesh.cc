#include "physics/free_surface/tank/tank_mesh.h"

#include "physics/free_surface/layout/tank_grid.h"
#include "setup/triangulation.h"

#include <deal.II/dofs/dof_tools.h>
#include <deal.II/fe/fe_dgq.h>
#include <deal.II/fe/fe_q.h>
#include <deal.II/fe/fe_system.h>
#include <deal.II/fe/fe_tools.h>

namespace anechoic::wave_tank
{
namespace
{
template <int dim>
auto partition_of(const dealii::DoFHandler<dim> &handler, const Communicator &communicator)
{
  const dealii::IndexSet relevant = dealii::DoFTools::extract_locally_relevant_dofs(handler);
  return std::make_shared<dealii::Utilities::MPI::Partitioner>(handler.locally_owned_dofs(),
                                                               relevant, communicator.handle());
}

/// The global indices of a cell's nodes, in the order of its Gauss points.
template <int dim, typename Iterator>
AtPoints<dim, dealii::types::global_dof_index> nodes_of(const Iterator &cell)
{
  static const std::vector<unsigned int> shapes =
      dealii::FETools::lexicographic_to_hierarchic_numbering<dim>(2);
  std::vector<dealii::types::global_dof_index> indices(n_points<dim>);
  cell->get_dof_indices(indices);
  AtPoints<dim, dealii::types::global_dof_index> ordered;
  for (int q = 0; q < n_points<dim>; ++q)
    ordered[q] = indices[shapes[q]];
  return ordered;
}

/// A CellId would give the place among p4est's trees, which are in another order.
template <typename Iterator>
int root_index(const Iterator &cell)
{
  return cell->level() == 0 ? cell->index() : root_index(cell->parent());
}

template <int dim>
FaceKind kind_of_boundary(const AtPoints<dim, SmallVector<dim>> &nodes, int face,
                          const TankPlan &plan)
{
  const auto lies_at = [&](int axis, double coordinate)
  {
    bool holds = true;
    for (int i = 0; i < n_lines<dim>; ++i)
      holds = holds && std::abs(nodes[face_node(face, i, 3)][axis] - coordinate) <
                           1e-3 * plan.fine_row_height();
    return holds;
  };
  for (int axis = 0; axis < dim - 1; ++axis)
    if (plan.current[axis] != 0 &&
        (lies_at(axis, plan.lines[axis].front()) || lies_at(axis, plan.lines[axis].back())))
      return FaceKind::passage;
  return lies_at(dim - 1, plan.rows.top) ? FaceKind::top : FaceKind::wall;
}
} // namespace

template <int dim>
TankMesh<dim>::TankMesh(const TankPlan &plan, const Communicator &ranks) : communicator(ranks)
{
  TankGrid<dim> grid(plan);
  const auto triangulation = at_place(
      plan.mesh_place, [&] { return make_triangulation(grid.mesh, communicator.handle()); });
  dealii::DoFHandler<dim> heads(*triangulation);
  dealii::DoFHandler<dim> velocities(*triangulation);
  heads.distribute_dofs(dealii::FE_Q<dim>(2));
  velocities.distribute_dofs(dealii::FESystem<dim>(dealii::FE_DGQ<dim>(2), dim));
  head_partition = partition_of(heads, communicator);
  point_partition = partition_of(velocities, communicator);
  messages.reinit(point_partition);

  // A cell's velocities are one block of that numbering, and the block's place numbers the cell.
  std::vector<dealii::types::global_dof_index> block(dim * n_points<dim>);
  const auto first_point_of = [&](const auto &cell)
  {
    typename dealii::DoFHandler<dim>::active_cell_iterator(triangulation.get(), cell->level(),
                                                           cell->index(), &velocities)
        ->get_dof_indices(block);
    return static_cast<int>(point_partition->global_to_local(block[0]) / dim);
  };

  cells.resize(point_partition->locally_owned_size() / block.size());
  node_positions.resize(cells.size());
  ids.resize(cells.size());
  points.resize(cells.size() * n_points<dim>);
  const auto add_cell = [&](const auto &cell)
  {
    const int first = first_point_of(cell);
    const std::size_t number = first / n_points<dim>;
    const dealii::CellId path = cell->id();
    const CoarseCell<dim> &root = grid.mesh.cells[root_index(cell)];
    CellMap<dim> map = root.map;
    ids[number] = path.get_coarse_cell_id();
    for (const std::uint8_t child : path.get_child_indices())
    {
      ids[number] = ids[number] << dim | child;
      map = map.child(child);
    }
    std::copy_n(grid.nodes(map).begin(), n_points<dim>, node_positions[number].begin());
    const auto normals = set_geometry(number, plan);
    const auto indices = nodes_of<dim>(cell);
    for (int q = 0; q < n_points<dim>; ++q)
      cells[number].nodes[q] = head_partition->global_to_local(indices[q]);

    for (int face = 0; face < 2 * dim; ++face)
    {
      const FaceKind kind = cell->at_boundary(face)
                                ? kind_of_boundary<dim>(node_positions[number], face, plan)
                                : FaceKind::inner;
      cells[number].has_top = cells[number].has_top || kind == FaceKind::top;
      const auto beyond = kind == FaceKind::inner ? nodes_of<dim>(cell->neighbor(face)) : indices;
      for (int i = 0; i < n_lines<dim>; ++i)
      {
        FacePoint point{line_from(face, i, first), {}, {}, kind};
        BoundaryPoint edge{point.inside, {}, {}, kind, root.faces[face].boundary};
        for (int j = 0; j < 3; ++j)
        {
          const double weight = points_to_nodes[0][j];
          const double outward = face % 2 == 0 ? -weight : weight;
          const std::size_t q = point.inside.point(j);
          point.crossing += outward * points[q].axis_gradients[face / 2];
          edge.position += weight * points[q].position;
          edge.area += outward * unit_weight(i, dim - 1) * normals[q - first][face / 2];
        }
        // The shared node tells which line continues this one, however the neighbour is turned.
        if (kind == FaceKind::inner)
          point.outside = {first_point_of(cell->neighbor(face)) +
                               static_cast<int>(std::find(beyond.begin(), beyond.end(),
                                                          indices[face_node(face, i, 3)]) -
                                                beyond.begin()),
                           line_from(cell->neighbor_of_neighbor(face), 0).stride};
        else
          boundary_points.push_back(edge);
        face_points.push_back(point);
      }
    }
  };
  communicator.agree(
      [&]
      {
        for (const auto &cell : heads.active_cell_iterators())
          if (cell->is_locally_owned())
            add_cell(cell);
      });
}

template <int dim>
AtPoints<dim, SmallMatrix<dim>> TankMesh<dim>::set_geometry(std::size_t cell, const TankPlan &plan)
{
  // Offsets from a node keep the digits that map coordinates would cost.
  const SmallVector<dim> origin = node_positions[cell][0];
  AtPoints<dim, SmallVector<dim>> offsets = node_positions[cell];
  for (SmallVector<dim> &offset : offsets)
    offset -= origin;
  offsets = transform<dim>(nodes_to_points, offsets);
  AtPoints<dim, SmallMatrix<dim>> normals;
  for (int axis = 0; axis < dim; ++axis)
  {
    const AtPoints<dim, SmallVector<dim>> tangents = along(axis, point_slopes, offsets);
    for (int q = 0; q < n_points<dim>; ++q)
      normals[q][axis] = tangents[q];
  }
  for (int q = 0; q < n_points<dim>; ++q)
  {
    const double volume = determinant<dim>(normals[q]);
    if (!(volume > 0))
      throw input_error(plan.mesh_place, inverted_cell(origin + offsets[q]).what());
    normals[q] = area_normals<dim>(normals[q]);
    Point &point = points[cell * n_points<dim> + q];
    point = {origin + offsets[q], unit_weight(q, dim) * volume, {}};
    for (int axis = 0; axis < dim; ++axis)
      point.axis_gradients[axis] = (1 / volume) * normals[q][axis];
    cells[cell].in_layer = cells[cell].in_layer || plan.in_layer(site_of(point.position));
  }
  return normals;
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
void TankMesh<dim>::interpolate(const std::function<double(const SmallVector<dim> &)> &value,
                                Vector &heads) const
{
  communicator.agree(
      [&]
      {
        std::vector<bool> is_set(heads.locally_owned_size());
        for (std::size_t cell = 0; cell < cells.size(); ++cell)
          for (int i = 0; i < n_points<dim>; ++i)
            if (const unsigned int node = cells[cell].nodes[i];
                node < is_set.size() && !is_set[node])
            {
              heads.local_element(node) = value(node_positions[cell][i]);
              is_set[node] = true;
            }
      });
  heads.update_ghost_values();
}

template <int dim>
double TankMesh<dim>::trace(const BoundaryPoint &point, const Vector &heads) const
{
  const Line within{point.inside.first % n_points<dim>, point.inside.stride};
  return within.trace(transform<dim>(
      nodes_to_points, nodal_values(cells[point.inside.first / n_points<dim>], heads)));
}

template <int dim>
double TankMesh<dim>::integral(const std::vector<double> &values) const
{
  double sum = 0;
  for (std::size_t i = 0; i < points.size(); ++i)
    sum += points[i].weight * values[i];
  return communicator.sum(sum);
}

template class TankMesh<2>;
template class TankMesh<3>;
} // namespace anechoic::wave_tank
