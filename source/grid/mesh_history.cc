#include "mesh_history.h"

#include "../base/messages.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/base/mpi.h>
#include <deal.II/grid/manifold_lib.h>

#include <boost/serialization/map.hpp>
#include <boost/serialization/set.hpp>
#include <boost/serialization/vector.hpp>

#include <algorithm>

namespace anechoic
{
namespace
{
/// A transfinite manifold serves only the mesh that it was made for. This one owns a copy of the
/// user's coarse mesh and asks that, so it gives the same points as before. It derives from the
/// transfinite one because MappingQ looks for that type.
template <int dim>
class KeptTransfiniteManifold final : public dealii::TransfiniteInterpolationManifold<dim>
{
public:
  using Points = dealii::ArrayView<const dealii::Point<dim>>;

  KeptTransfiniteManifold(std::shared_ptr<const dealii::Triangulation<dim>> coarse_mesh,
                          dealii::types::manifold_id own_id)
      : mesh(std::move(coarse_mesh)), id(own_id)
  {
  }

  std::unique_ptr<dealii::Manifold<dim>> clone() const override
  {
    return std::make_unique<KeptTransfiniteManifold>(mesh, id);
  }

  dealii::Point<dim> get_new_point(const Points &points,
                                   const dealii::ArrayView<const double> &weights) const override
  {
    return mesh->get_manifold(id).get_new_point(points, weights);
  }

  void get_new_points(const Points &points, const dealii::Table<2, double> &weights,
                      dealii::ArrayView<dealii::Point<dim>> new_points) const override
  {
    mesh->get_manifold(id).get_new_points(points, weights, new_points);
  }

private:
  std::shared_ptr<const dealii::Triangulation<dim>> mesh;
  dealii::types::manifold_id id;
};

template <int dim>
void create_from(const CellList<dim> &list, dealii::Triangulation<dim> &mesh)
{
  mesh.create_triangulation(list.vertices, list.cells, dealii::SubCellData());
  for (const auto &cell : mesh.active_cell_iterators())
    list.labels[cell->index()].apply_to(cell);
}

/// Whether the cell has the ids and the vertices that refining its parent gave it. The children of
/// a simplex number their faces otherwise, so they count as changed.
template <typename Cell>
bool is_as_refined(const Cell &cell)
{
  const Cell parent = cell->parent();
  if (!cell->reference_cell().is_hyper_cube() || cell->material_id() != parent->material_id() ||
      cell->manifold_id() != parent->manifold_id())
    return false;
  for (const unsigned int f : cell->face_indices())
  {
    const auto face = cell->face(f);
    if (face->at_boundary() && face->boundary_id() != parent->face(f)->boundary_id())
      return false;
    if (face->manifold_id() != parent->face(f)->manifold_id() &&
        (face->at_boundary() || face->manifold_id() != parent->manifold_id()))
      return false;
  }
  for (unsigned int l = 0; l < parent->n_lines() && cell == parent->child(0); ++l)
    if (const auto line = parent->line(l);
        line->child(0)->vertex(1).distance(line->center(true)) > 1e-7 * line->diameter())
      return false;
  return true;
}
} // namespace

template <int dim>
CellList<dim>::CellList(const dealii::Triangulation<dim> &mesh, unsigned int level)
{
  for (const auto &cell : mesh.cell_iterators_on_level(level))
    for (const unsigned int v : cell->vertex_indices())
      vertex_numbers[cell->vertex_index(v)] = 0;
  for (auto &[index, number] : vertex_numbers)
  {
    number = vertices.size();
    vertices.push_back(mesh.get_vertices()[index]);
  }
  for (const auto &cell : mesh.cell_iterators_on_level(level))
  {
    dealii::CellData<dim> &data = cells.emplace_back(cell->n_vertices());
    for (const unsigned int v : cell->vertex_indices())
      data.vertices[v] = vertex_numbers[cell->vertex_index(v)];
    labels.emplace_back(cell);
  }
}

template <int dim>
typename MeshHistory<dim>::Path MeshHistory<dim>::path_of(Cell cell)
{
  Path path(cell->level() + 1);
  for (; cell->level() > 0; cell = cell->parent())
    while (cell->parent()->child(path[cell->level()]) != cell)
      ++path[cell->level()];
  path[0] = cell->index();
  return path;
}

template <int dim>
MeshHistory<dim>::MeshHistory(const dealii::Triangulation<dim> &mesh)
    : coarse(std::make_shared<dealii::Triangulation<dim>>()), n_levels(mesh.n_global_levels())
{
  namespace MPI = dealii::Utilities::MPI;
  const MPI_Comm communicator = communicator_of(mesh);
  create_from(CellList<dim>(mesh, 0), *coarse);
  keep_manifolds(mesh);

  std::set<Cell> lineage;
  n_uniform_levels = n_levels;
  for (const auto &active : mesh.active_cell_iterators())
    if (active->is_locally_owned())
    {
      n_uniform_levels = std::min<unsigned int>(n_uniform_levels, active->level());
      for (Cell cell = active; lineage.insert(cell).second && cell->level() > 0;)
        cell = cell->parent();
    }
  n_uniform_levels = MPI::min(n_uniform_levels, communicator);

  int is_anisotropic = 0;
  int has_changed = 0;
  for (const Cell &cell : lineage)
    if (cell->has_children() &&
        cell->refinement_case() != dealii::RefinementCase<dim>::isotropic_refinement)
      is_anisotropic = 1;
  if (MPI::max(is_anisotropic, communicator) == 1)
    throw std::invalid_argument("The mesh has anisotropically refined cells. Grow or describe the "
                                "layers before that refinement.");
  for (const Cell &cell : lineage)
    if (has_changed == 0 && cell->level() > 0 && !is_as_refined(cell))
      has_changed = 1;
  has_changed = MPI::max(has_changed, communicator);

  std::pair<std::set<Path>, std::map<Path, Changed>> own;
  for (const Cell &cell : lineage)
  {
    if (cell->level() < static_cast<int>(n_uniform_levels))
      continue;
    if (cell->has_children())
      own.first.insert(path_of(cell));
    if (has_changed == 0)
      continue;
    Changed &record = own.second[path_of(cell)] = {CellLabels(cell), {}, cell->is_active()};
    for (const unsigned int v : cell->vertex_indices())
      record.vertices.push_back(cell->vertex(v));
  }
  for (auto &[their_refined, their_changed] : MPI::all_gather(communicator, own))
  {
    refined.merge(their_refined);
    changed.merge(their_changed);
  }
}

template <int dim>
void MeshHistory<dim>::keep_manifolds(const dealii::Triangulation<dim> &mesh)
{
  std::vector<dealii::types::manifold_id> ids = mesh.get_manifold_ids();
  for (const dealii::types::manifold_id id : coarse->get_manifold_ids())
    ids.push_back(id);
  std::set<dealii::types::manifold_id> transfinite;
  for (const dealii::types::manifold_id id : std::set(ids.begin(), ids.end()))
  {
    if (id == dealii::numbers::flat_manifold_id)
      continue;
    const dealii::Manifold<dim> &manifold = mesh.get_manifold(id);
    if (dynamic_cast<const dealii::TransfiniteInterpolationManifold<dim> *>(&manifold) != nullptr &&
        dynamic_cast<const KeptTransfiniteManifold<dim> *>(&manifold) == nullptr)
      transfinite.insert(id);
    else
      manifolds[id] = manifold.clone();
  }
  attach_manifolds(*coarse);
  for (const dealii::types::manifold_id id : transfinite)
  {
    dealii::TransfiniteInterpolationManifold<dim> manifold;
    manifold.initialize(*coarse);
    coarse->set_manifold(id, manifold);
    manifolds[id] = std::make_unique<KeptTransfiniteManifold<dim>>(coarse, id);
  }
}

template <int dim>
void MeshHistory<dim>::attach_manifolds(dealii::Triangulation<dim> &mesh) const
{
  for (const auto &[id, manifold] : manifolds)
    mesh.set_manifold(id, *manifold);
}

template <int dim>
dealii::types::manifold_id MeshHistory<dim>::unused_manifold_id() const
{
  // The gap leaves the user the next few ids.
  return 1000 + (manifolds.empty() ? 0 : manifolds.rbegin()->first);
}

template <int dim>
void MeshHistory<dim>::copy_level(unsigned int level,
                                  const std::set<dealii::types::boundary_id> &essential_ids,
                                  dealii::Triangulation<dim> &copy) const
{
  create_from(CellList<dim>(*coarse, 0), copy);
  attach_manifolds(copy);
  copy.refine_global(level);
  if (changed.empty())
    return;
  for (const auto &cell : copy.active_cell_iterators())
  {
    const Path path = path_of(cell);
    auto record = changed.find(path);
    record->second.labels.apply_to(cell);
    for (const unsigned int v : cell->vertex_indices())
      cell->vertex(v) = record->second.vertices[v];

    // Ids that were set on finer cells are newer than the cell's own.
    std::vector<bool> is_set(cell->n_faces());
    for (++record; record != changed.end() && record->first.size() > path.size(); ++record)
    {
      if (!record->second.is_active)
        continue;
      cell->set_material_id(record->second.labels.material);
      for (unsigned int f = 0; f < cell->n_faces() && cell->reference_cell().is_hyper_cube(); ++f)
      {
        const dealii::types::boundary_id id = record->second.labels.boundaries[f];
        const dealii::types::boundary_id before = cell->face(f)->boundary_id();
        if (id == dealii::numbers::internal_face_boundary_id)
          continue;
        if (is_set[f] && id != before && essential_ids.count(id) + essential_ids.count(before) > 0)
          throw std::invalid_argument(
              sentence("The boundary ids ", +before, " and ", +id, " share the face at (",
                       cell->face(f)->center(),
                       ") of the coarsest active level. Grow the layers before refining locally."));
        cell->face(f)->set_boundary_id(id);
        is_set[f] = true;
      }
    }
  }
}

template <int dim>
void MeshHistory<dim>::repeat_refinement(const dealii::Triangulation<dim> &copy,
                                         unsigned int further_levels,
                                         dealii::Triangulation<dim> &mesh) const
{
  std::vector<Path> roots;
  for (const auto &cell : copy.active_cell_iterators())
    roots.push_back(path_of(cell));
  // Empty for a cell of the layers.
  const auto old_path_of = [&](const Cell &cell)
  {
    const Path path = path_of(cell);
    if (path[0] >= roots.size())
      return Path();
    Path old = roots[path[0]];
    old.insert(old.end(), path.begin() + 1, path.end());
    return old;
  };

  for (unsigned int level = copy.n_levels(); level < n_levels; ++level)
  {
    // A shared triangulation needs the same flags on every rank.
    for (const auto &cell : mesh.active_cell_iterators())
      if (const Path path = old_path_of(cell);
          path.empty() ? cell->level() < static_cast<int>(further_levels)
                       : path.size() <= n_uniform_levels || refined.count(path) > 0)
        cell->set_refine_flag();
    mesh.execute_coarsening_and_refinement();
  }
  if (changed.empty() || n_levels == copy.n_levels())
    return;
  for (const auto &cell : mesh.active_cell_iterators())
    if (const auto record = changed.find(old_path_of(cell)); record != changed.end())
    {
      record->second.labels.apply_to(cell);
      for (const unsigned int v : cell->vertex_indices())
        cell->vertex(v) = record->second.vertices[v];
    }
}

template struct CellList<2>;
template struct CellList<3>;
template class MeshHistory<2>;
template class MeshHistory<3>;
} // namespace anechoic
