#include "setup/triangulated_mesh.h"

#include "setup/triangulation.h"
#include "setup/upstream_cells.h"

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>

namespace anechoic
{
namespace
{
/// Describes the cells of a triangulation that was made from a domain.
template <int dim>
class CellDescriber
{
public:
  using Iterator = typename dealii::Triangulation<dim>::cell_iterator;

  CellDescriber(const Domain<dim> &whole_domain, const Case &case_settings, bool aligns_cells)
      : domain(whole_domain), settings(case_settings)
  {
    for (const CoarseCell<dim> &cell : domain.mesh.cells)
    {
      auto &alignment =
          alignments.emplace_back(domain.mesh.geometry.cartesian_orientation(cell.map));
      if (!aligns_cells && alignment && !alignment->is_identity())
        alignment.reset();
    }
  }

  /// From the triangulation's numbering of the cell to that of LocalCell.
  Reorientation<dim> turn(const Iterator &cell) const
  {
    return alignments[root_of(cell)].value_or(Reorientation<dim>());
  }

  int boundary(const Iterator &cell, int face) const
  {
    return domain.mesh.cells[root_of(cell)].faces[face].boundary;
  }

  LocalCell<dim> describe(const Iterator &cell) const
  {
    const CoarseCell<dim> &root = domain.mesh.cells[root_of(cell)];
    LocalCell<dim> local;
    descend_to(cell, local);
    local.map = local.map.reoriented(turn(cell));
    local.cartesian = alignments[root_of(cell)].has_value();
    for (const int side : root.layers)
    {
      const Layer<dim> &layer = domain.plan.layers[side];
      if (!layer.is_grown() && !layer.reaches(domain.mesh.geometry.nodes(local.map, 2)))
        continue;
      local.layers.push_back(side);
      local.takes_sources = local.takes_sources && layer.margin_holds(local.map, side);

      const bool stands_on_side = layer.side.boundaries.count(root.base_boundary) != 0;
      const int boundary = stands_on_side ? root.base_boundary : *layer.side.boundaries.begin();
      if (local.entry == no_boundary && settings.boundaries[boundary].has_incoming_wave())
        local.entry = boundary;
    }
    return local;
  }

private:
  static int root_of(const Iterator &cell)
  {
    return cell->level() == 0 ? cell->index() : root_of(cell->parent());
  }

  void descend_to(const Iterator &cell, LocalCell<dim> &local) const
  {
    if (cell->level() == 0)
    {
      local.map = domain.mesh.cells[cell->index()].map;
      local.id = cell->index();
      return;
    }
    descend_to(cell->parent(), local);
    int child = 0;
    while (cell->parent()->child(child) != cell)
      ++child;
    local.map = local.map.child(child);
    local.id = local.id << dim | child;
  }

  const Domain<dim> &domain;
  const Case &settings;
  std::vector<std::optional<Reorientation<dim>>> alignments;
};

template <int dim>
void collect_cells(const dealii::Triangulation<dim> &triangulation,
                   const CellDescriber<dim> &describer, LocalMesh<dim> &mesh)
{
  std::vector<int> numbers(triangulation.n_active_cells(), -1);
  const auto number_of = [&](const auto &cell)
  {
    int &number = numbers[cell->active_cell_index()];
    if (number < 0)
    {
      number = static_cast<int>(mesh.cells.size());
      mesh.cells.push_back(describer.describe(cell));
      mesh.cells.back().rank = static_cast<int>(cell->subdomain_id());
    }
    return number;
  };

  const auto all_cells = triangulation.active_cell_iterators();
  mesh.cells.reserve(std::count_if(all_cells.begin(), all_cells.end(),
                                   [](const auto &cell) { return !cell->is_artificial(); }));
  for (const auto &cell : all_cells)
    if (cell->is_locally_owned())
      mesh.n_owned = number_of(cell) + 1;

  for (const auto &cell : all_cells)
    for (int face = 0; face < 2 * dim && cell->is_locally_owned(); ++face)
    {
      Neighbour neighbour;
      if (cell->at_boundary(face) && !cell->has_periodic_neighbor(face))
        neighbour.boundary = describer.boundary(cell, face);
      else
      {
        const auto other = cell->neighbor_or_periodic_neighbor(face);
        neighbour.cell = number_of(other);
        neighbour.face = describer.turn(other).new_face(cell->at_boundary(face)
                                                            ? cell->periodic_neighbor_face_no(face)
                                                            : cell->neighbor_face_no(face));
      }
      mesh.cells[number_of(cell)].neighbours[describer.turn(cell).new_face(face)] = neighbour;
    }
}

/// @param layer_weight the work that each layer adds to a cell, in quarters of a plain cell's
template <int dim>
TriangulatedMesh<dim> make_parts(Domain<dim> domain, const Case &settings,
                                 const Communicator &communicator, bool aligns_cells,
                                 unsigned int layer_weight)
{
  TriangulatedMesh<dim> parts;
  parts.triangulation = at_place(
      mesh_place(settings), [&] { return make_triangulation(domain.mesh, communicator.handle()); });
  const CellDescriber<dim> describer(domain, settings, aligns_cells);
  if (communicator.size() > 1)
    repartition<dim>(*parts.triangulation,
                     [&](const auto &cell) {
                       return 4 + layer_weight * static_cast<unsigned int>(
                                                     describer.describe(cell).layers.size());
                     });

  collect_cells(*parts.triangulation, describer, parts.mesh);
  parts.mesh.geometry = std::move(domain.mesh.geometry);
  parts.mesh.plan = std::move(domain.plan);
  parts.mesh.medium = domain.medium;
  parts.mesh.is_axisymmetric = settings.mesh.is_axisymmetric;
  for (std::size_t index = 0; index < settings.boundaries.size(); ++index)
    if (settings.boundaries[index].stands_for_open_space())
      parts.mesh.open_boundaries.insert(static_cast<int>(index));
  if (parts.mesh.plan.has_vortex_system)
    mark_upstream_cells(parts.mesh, small_vector<dim>(settings.medium.mean_flow), communicator);
  return parts;
}
} // namespace

template <int dim>
LocalMesh<dim> distribute(Domain<dim> domain, const Case &settings,
                          const Communicator &communicator)
{
  return make_parts(std::move(domain), settings, communicator, true, 4).mesh;
}

template <int dim>
TriangulatedMesh<dim> triangulate(Domain<dim> domain, const Case &settings,
                                  const Communicator &communicator)
{
  return make_parts(std::move(domain), settings, communicator, false, 1);
}

ANECHOIC_IN_EACH_DIMENSION(triangulate);
ANECHOIC_IN_EACH_DIMENSION(distribute);
} // namespace anechoic
