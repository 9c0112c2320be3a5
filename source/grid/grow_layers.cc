#include <anechoic/grid/grow_layers.h>

#include "../base/messages.h"
#include "block_geometry.h"
#include "grow_line.h"
#include "layer_mesh.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/distributed/fully_distributed_tria.h>

#include <algorithm>

namespace anechoic
{
namespace
{
template <int dim>
using MeshCell = typename dealii::Triangulation<dim>::cell_iterator;

/// A face of the region's boundary. It is open if it has the index of an absorber.
template <int dim>
struct RegionFace
{
  MeshCell<dim> cell;
  unsigned int number;
  std::optional<unsigned int> absorber;
};

template <int dim>
void require_supported(const dealii::Triangulation<dim> &mesh, const std::string &function)
{
  if (mesh.n_levels() == 0)
    throw std::invalid_argument(function + ": the mesh has no cells yet. Create it first.");
  if (dynamic_cast<const dealii::parallel::fullydistributed::Triangulation<dim> *>(&mesh) !=
      nullptr)
    throw std::invalid_argument(function + ": a fully distributed mesh is not supported. Call this "
                                           "function on the serial mesh, before you partition it.");
  const auto &shapes = mesh.get_reference_cells();
  if (dim == 3 && (shapes.size() > 1 || !(shapes[0].is_hyper_cube() || shapes[0].is_simplex())))
    throw std::invalid_argument(function +
                                ": a 3D mesh must have only hexahedra or only tetrahedra. "
                                "Otherwise mesh the layer yourself, and describe it with Layers.");
}

template <int dim>
Entrance<dim> entrance_of(const std::vector<RegionFace<dim>> &boundary,
                          const std::vector<Absorber> &absorbers, CornerBlocks corner_blocks)
{
  std::set<unsigned int> open_vertices;
  for (const auto &[cell, f, absorber] : boundary)
    for (unsigned int v = 0; v < cell->face(f)->n_vertices() && absorber; ++v)
      open_vertices.insert(cell->face(f)->vertex_index(v));
  std::vector<RegionFace<dim>> near;
  unsigned int degree = 1;
  for (const RegionFace<dim> &face : boundary)
    for (const unsigned int v : face.cell->face(face.number)->vertex_indices())
      if (open_vertices.count(face.cell->face(face.number)->vertex_index(v)) > 0)
      {
        near.push_back(face);
        if (EntranceFace<dim>::may_be_curved(face.cell, face.number))
          degree = LayerBlock<dim>::curved_degree;
        break;
      }
  std::vector<EntranceFace<dim>> faces;
  for (const auto &[cell, f, absorber] : near)
    faces.emplace_back(cell, f, degree).absorber = absorber;
  Entrance<dim> entrance(faces, degree, absorbers, corner_blocks);
  // A bend reflects about half its slope, and the layer itself about exp(-strength).
  if (const auto &[x, slope] = entrance.sharpest_bend;
      slope > std::clamp(2 * std::exp(-absorbers[0].strength), 1e-3, 0.1) &&
      absorbers[0].model == LayerModel::pml)
    issue_warning(sentence(
        "At (", x, ") a wall narrows towards the open boundary by ", std::atan(slope) * 180 / M_PI,
        " degrees. A PML that followed the wall would be unstable, so the layer runs straight on, "
        "and the bend reflects. Let the open boundary meet the wall at a right angle or less."));
  return entrance;
}

/// Throws if a block folds over, or covers another block or a cell of the region.
template <int dim>
void require_room(const BlockGeometry<dim> &geometry, const std::vector<MeshCell<dim>> &region)
{
  const auto require_free = [&](const dealii::Point<dim> &x, const LayerBlock<dim> *own)
  {
    for (const unsigned int b : geometry.candidates(x))
    {
      const LayerBlock<dim> &block = geometry.blocks[b];
      const auto place = &block == own ? std::nullopt : block.pull_back(x);
      bool is_covered = place && block.excess(*place) < -1e-3;
      for (unsigned int s = 0; s < block.sweeps.size() && is_covered; ++s)
        is_covered = (*place)[block.base_dimension() + s] < block.sweeps[s].full_depth;
      if (is_covered)
        throw std::invalid_argument(
            sentence("At (", x, ") the layer would cover ",
                     own != nullptr ? "another part of itself" : "a cell of the region",
                     ". Make it thinner, or open only boundaries with room behind them."));
    }
  };
  for (const MeshCell<dim> &cell : region)
    require_free(cell->center(), nullptr);
  for (const LayerBlock<dim> &block : geometry.blocks)
  {
    typename LayerBlock<dim>::Coordinates front;
    for (unsigned int a = 0; a < block.base_dimension(); ++a)
      front[a] = block.is_triangle ? 1. / 3 : 0.5;
    auto back = front;
    for (unsigned int s = 0; s < block.sweeps.size(); ++s)
      back[block.base_dimension() + s] = 0.99 * block.sweeps[s].full_depth;
    if (!(determinant(block.jacobian(back)) / determinant(block.jacobian(front)) > 0.1))
      throw std::invalid_argument(
          sentence("Behind (", block.position(front),
                   ") the layer narrows to nothing, because the boundary is concave there. Make "
                   "the layer thinner, or end the region with a straight part."));
    require_free(block.position(back), &block);
  }
}

/// The level of the coarsest active cell at the open boundary. Throws for an id that no face has.
template <int dim>
unsigned int level_at_boundary(const dealii::Triangulation<dim> &mesh,
                               const std::set<dealii::types::boundary_id> &ids,
                               const std::string &function)
{
  std::map<dealii::types::boundary_id, unsigned int> levels;
  for (const auto &cell : mesh.active_cell_iterators())
    for (unsigned int f = 0; f < cell->n_faces() && cell->is_locally_owned(); ++f)
      if (cell->at_boundary(f))
      {
        unsigned int &level = levels.try_emplace(cell->face(f)->boundary_id(), -1).first->second;
        level = std::min<unsigned int>(level, cell->level());
      }
  std::set<dealii::types::boundary_id> known;
  unsigned int lowest = -1;
  for (const auto &theirs : dealii::Utilities::MPI::all_gather(communicator_of(mesh), levels))
    for (const auto &[id, level] : theirs)
    {
      known.insert(id);
      lowest = ids.count(id) > 0 ? std::min(lowest, level) : lowest;
    }
  std::string names;
  for (const dealii::types::boundary_id id : known)
    names += sentence(names.empty() ? "" : ", ", +id);
  for (const dealii::types::boundary_id id : ids)
    if (known.count(id) == 0)
      throw std::invalid_argument(sentence(function, ": no face has the boundary id ", +id,
                                           ". The mesh has these: ", names, "."));
  return lowest;
}

template <int dim>
Layers<dim> grow_blocks(dealii::Triangulation<dim> &triangulation,
                        const std::set<dealii::types::boundary_id> &ids,
                        const std::vector<Absorber> &kinds, unsigned int boundary_level)
{
  const MeshHistory<dim> history(triangulation);

  // The layer is refined with the region, so it is grown on the lowest level that its cells allow.
  unsigned int level = history.uniform_level();
  const auto is_whole_on = [&](unsigned int lower)
  {
    return std::all_of(kinds.begin(), kinds.end(),
                       [&](const Absorber &kind)
                       { return total_cells(kind) % (1U << (boundary_level - lower)) == 0; });
  };
  while (level > history.lowest_faithful_level() && is_whole_on(level - 1))
    --level;
  std::vector<unsigned int> n_cells;
  n_cells.reserve(kinds.size());
  for (const Absorber &kind : kinds)
    n_cells.push_back(((total_cells(kind) - 1) >> (boundary_level - level)) + 1);

  dealii::Triangulation<dim> copy;
  history.copy_level(level, ids, copy);
  std::vector<MeshCell<dim>> region;
  std::vector<RegionFace<dim>> boundary;
  for (const auto &cell : copy.active_cell_iterators())
  {
    region.push_back(cell);
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
      {
        boundary.push_back({cell, f, {}});
        if (const auto id = ids.find(cell->face(f)->boundary_id()); id != ids.end())
          boundary.back().absorber = std::distance(ids.begin(), id);
      }
  }
  const Entrance<dim> entrance = entrance_of(boundary, kinds, CornerBlocks::at_sharp_turns);
  const auto geometry = std::make_shared<const BlockGeometry<dim>>(entrance.blocks, 1);
  require_room(*geometry, region);
  const LayerMesh<dim> mesh(copy, entrance, n_cells);

  triangulation.clear();
  mesh.create(history.unused_manifold_id(), triangulation);
  history.attach_manifolds(triangulation);
  triangulation.set_manifold(history.unused_manifold_id(), *make_layer_manifold(geometry));
  history.repeat_refinement(copy, boundary_level - level, triangulation);
  return {geometry, kinds};
}
} // namespace

template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::map<dealii::types::boundary_id, Absorber> &absorbers)
{
  require_supported(triangulation, "grow_layers");
  if (absorbers.empty())
    throw std::invalid_argument("grow_layers: name at least one boundary id to open.");
  if (dealii::Utilities::MPI::max(triangulation.get_periodic_face_map().empty() ? 0 : 1,
                                  communicator_of(triangulation)) == 1)
    throw std::invalid_argument(
        "grow_layers: the mesh has periodic faces already. Grow the layers first, and then add the "
        "periodicity: the layers' sides take the ids of those faces.");
  std::set<dealii::types::boundary_id> ids;
  std::vector<Absorber> kinds;
  for (const auto &[id, absorber] : absorbers)
  {
    ids.insert(id);
    kinds.push_back(absorber);
  }
  require_usable(kinds);
  const unsigned int boundary_level = level_at_boundary(triangulation, ids, "grow_layers");
  if constexpr (dim == 1)
    return grow_line(triangulation, absorbers);
  else
    return grow_blocks(triangulation, ids, kinds, boundary_level);
}

template <int dim>
Layers<dim> grow_layers(dealii::Triangulation<dim> &triangulation,
                        const std::set<dealii::types::boundary_id> &boundary_ids,
                        const Absorber &absorber)
{
  std::map<dealii::types::boundary_id, Absorber> absorbers;
  for (const dealii::types::boundary_id id : boundary_ids)
    absorbers[id] = absorber;
  return grow_layers(triangulation, absorbers);
}

template <int dim>
double boundary_cell_size(const dealii::Triangulation<dim> &triangulation,
                          const std::set<dealii::types::boundary_id> &boundary_ids)
{
  level_at_boundary(triangulation, boundary_ids, "boundary_cell_size");
  double largest = 0;
  for (const auto &cell : triangulation.active_cell_iterators())
    for (unsigned int f = 0; f < cell->n_faces() && cell->is_locally_owned(); ++f)
      if (cell->at_boundary(f) && boundary_ids.count(cell->face(f)->boundary_id()) > 0)
        largest = std::max(largest, (cell->reference_cell().is_hyper_cube() ? 2 : dim + 1) *
                                        cell->center().distance(cell->face(f)->center()));
  return dealii::Utilities::MPI::max(largest, communicator_of(triangulation));
}

template <int dim>
Layers<dim> describe_layers(const dealii::Triangulation<dim> &triangulation,
                            const std::set<dealii::types::material_id> &material_ids,
                            const Absorber &absorber)
{
  require_supported(triangulation, "describe_layers");
  require_usable({absorber});
  const MeshHistory<dim> history(triangulation);
  dealii::Triangulation<dim> copy;
  history.copy_level(history.lowest_faithful_level(), {}, copy);

  const auto is_in_layer = [&](const MeshCell<dim> &cell)
  { return material_ids.count(cell->material_id()) > 0; };
  std::vector<MeshCell<dim>> region;
  std::vector<RegionFace<dim>> boundary;
  for (const auto &cell : copy.active_cell_iterators())
  {
    if (is_in_layer(cell))
      continue;
    region.push_back(cell);
    for (const unsigned int f : cell->face_indices())
      if (cell->at_boundary(f))
        boundary.push_back({cell, f, {}});
      else if (is_in_layer(cell->neighbor(f)))
        boundary.push_back({cell, f, 0U});
  }
  const Entrance<dim> entrance = entrance_of(boundary, {absorber}, CornerBlocks::at_right_angles);
  if (entrance.blocks.empty())
    throw std::invalid_argument(
        "describe_layers: no cell with one of these material ids touches a cell with another id. "
        "Give the layer's cells their own material id.");

  // The mesh may go on behind the layer, where the damping stays level.
  std::shared_ptr<const BlockGeometry<dim>> geometry;
  const auto is_known = [&](const MeshCell<dim> &cell)
  {
    bool is_found = true;
    for (unsigned int v = 0; v < cell->n_vertices() && is_in_layer(cell); ++v)
      is_found = is_found && !geometry->candidates(cell->vertex(v)).empty();
    return is_found;
  };
  for (int doublings = 0; doublings < 10; ++doublings)
  {
    geometry = std::make_shared<const BlockGeometry<dim>>(entrance.blocks, 2 << doublings);
    bool knows_all = true;
    for (const auto &cell : copy.active_cell_iterators())
      knows_all = knows_all && is_known(cell);
    if (knows_all)
      break;
  }
  require_room(*geometry, region);
  Layers<dim> layers(geometry, {absorber});
  layers.require_meshed(triangulation);
  return layers;
}

#define ANECHOIC_INSTANTIATE(dim)                                                                  \
  template Layers<dim> grow_layers(dealii::Triangulation<dim> &,                                   \
                                   const std::set<dealii::types::boundary_id> &,                   \
                                   const Absorber &);                                              \
  template Layers<dim> grow_layers(dealii::Triangulation<dim> &,                                   \
                                   const std::map<dealii::types::boundary_id, Absorber> &);        \
  template double boundary_cell_size(const dealii::Triangulation<dim> &,                           \
                                     const std::set<dealii::types::boundary_id> &);
ANECHOIC_INSTANTIATE(1)
ANECHOIC_INSTANTIATE(2)
ANECHOIC_INSTANTIATE(3)
#undef ANECHOIC_INSTANTIATE
template Layers<2> describe_layers(const dealii::Triangulation<2> &,
                                   const std::set<dealii::types::material_id> &, const Absorber &);
template Layers<3> describe_layers(const dealii::Triangulation<3> &,
                                   const std::set<dealii::types::material_id> &, const Absorber &);
} // namespace anechoic
