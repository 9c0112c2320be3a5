#include "setup/triangulation.h"

#include "support/dimensions.h"
#include "support/errors.h"

#include <deal.II/distributed/shared_tria.h>
#include <deal.II/distributed/tria.h>
#include <deal.II/grid/grid_tools.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim>
Reorientation<dim> turn_between(const CoarseCell<dim> &cell, const dealii::CellData<dim> &ordered)
{
  const auto old_corner = [&](int corner)
  {
    const int vertex = static_cast<int>(ordered.vertices[corner]);
    return static_cast<int>(std::find(cell.vertices.begin(), cell.vertices.end(), vertex) -
                            cell.vertices.begin());
  };
  Reorientation<dim> turn;
  for (int a = 0; a < dim; ++a)
  {
    turn.axis[a] = 0;
    while ((old_corner(0) ^ old_corner(1 << a)) != 1 << turn.axis[a])
      ++turn.axis[a];
    turn.reversed[a] = old_corner(0) >> turn.axis[a] & 1;
  }
  return turn;
}

/// deal.II wants the cells at an edge to agree on its direction.
template <int dim>
std::vector<dealii::CellData<dim>> ordered_cells(CoarseMesh<dim> &mesh)
{
  std::vector<dealii::CellData<dim>> cells(mesh.cells.size());
  for (std::size_t i = 0; i < cells.size(); ++i)
    cells[i].vertices.assign(mesh.cells[i].vertices.begin(), mesh.cells[i].vertices.end());
  if constexpr (dim > 1)
  {
    dealii::GridTools::consistently_order_cells(cells);
    for (std::size_t i = 0; i < cells.size(); ++i)
      mesh.cells[i] = mesh.cells[i].reoriented(turn_between(mesh.cells[i], cells[i]));
  }
  return cells;
}

template <int dim>
void join_periodic_faces(const CoarseMesh<dim> &mesh, dealii::Triangulation<dim> &triangulation)
{
  for (const FaceIndex face : mesh.boundary_faces())
    if (mesh.label(face).boundary == periodic_boundary)
    {
      const SmallVector<dim> normal = mesh.normal(face);
      const typename dealii::Triangulation<dim>::cell_iterator cell(&triangulation, 0, face.cell);
      for (int d = 0; d < dim; ++d)
        if (std::abs(normal[d]) > 0.9)
          cell->face(face.face)->set_boundary_id(lower_periodic_id(d) + (normal[d] > 0 ? 1 : 0));
    }

  std::vector<
      dealii::GridTools::PeriodicFacePair<typename dealii::Triangulation<dim>::cell_iterator>>
      pairs;
  const std::vector<dealii::types::boundary_id> ids = triangulation.get_boundary_ids();
  for (int d = 0; d < dim; ++d)
    if (const auto id = lower_periodic_id(d); std::count(ids.begin(), ids.end(), id) != 0)
      dealii::GridTools::collect_periodic_faces(triangulation, id, id + 1, d, pairs);
  if (!pairs.empty())
    triangulation.add_periodicity(pairs);
}
} // namespace

template <int dim>
std::unique_ptr<dealii::Triangulation<dim>> make_triangulation(CoarseMesh<dim> &mesh,
                                                               MPI_Comm communicator)
{
  std::unique_ptr<dealii::Triangulation<dim>> triangulation;
  if constexpr (dim == 1)
  {
    // With artificial cells, deal.II would count a periodic neighbour among them.
    using Shared = dealii::parallel::shared::Triangulation<1>;
    triangulation =
        std::make_unique<Shared>(communicator, Shared::none, false, Shared::partition_zorder);
  }
  else
    triangulation =
        std::make_unique<dealii::parallel::distributed::Triangulation<dim>>(communicator);

  // deal.II matches periodic faces to within a fixed distance, so it gets a mesh of unit size.
  const BoundingBox<dim> box = mesh.bounding_box();
  std::vector<dealii::Point<dim>> vertices;
  for (const SmallVector<dim> &position : mesh.vertex_positions())
  {
    dealii::Point<dim> &vertex = vertices.emplace_back();
    for (int d = 0; d < dim; ++d)
      vertex[d] = (position[d] - box.lower[d]) / box.longest_edge();
  }

  try
  {
    triangulation->create_triangulation(vertices, ordered_cells(mesh), {});
    join_periodic_faces(mesh, *triangulation);
  }
  catch (const dealii::ExceptionBase &)
  {
    throw BadValue("deal.II cannot orient these cells, or match their periodic faces. Mesh again; "
                   "a mesh of tetrahedra can always be oriented.");
  }
  triangulation->refine_global(mesh.refinements);
  return triangulation;
}

template <int dim>
void repartition([[maybe_unused]] dealii::Triangulation<dim> &triangulation,
                 [[maybe_unused]] const CellWeight<dim> &weight)
{
  if constexpr (dim > 1)
  {
    const boost::signals2::scoped_connection connection = triangulation.signals.weight.connect(
        [&](const auto &cell, auto /*status*/) { return weight(cell); });
    dynamic_cast<dealii::parallel::distributed::Triangulation<dim> &>(triangulation).repartition();
  }
}

ANECHOIC_IN_EACH_DIMENSION(make_triangulation);
ANECHOIC_IN_EACH_DIMENSION(repartition);
} // namespace anechoic
