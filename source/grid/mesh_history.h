#pragma once

#include "cell_labels.h"

#include <map>
#include <memory>
#include <set>

namespace anechoic
{
/// The vertices and cells that deal.II makes a coarse mesh from.
template <int dim>
struct CellList
{
  /// Of the cells on one level of a mesh, in their order.
  CellList(const dealii::Triangulation<dim> &mesh, unsigned int level);

  std::vector<dealii::Point<dim>> vertices;
  std::vector<dealii::CellData<dim>> cells;
  /// From the mesh's vertex indices to those here.
  std::map<unsigned int, unsigned int> vertex_numbers;
  std::vector<CellLabels> labels;
};

/// How a user's mesh arose from its coarse cells, known to every rank: its manifolds, its
/// refinement, and the ids and vertices that were changed after refining. With that the mesh can be
/// made again, from a finer coarse mesh with more cells.
template <int dim>
class MeshHistory
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// All ranks call this together.
  explicit MeshHistory(const dealii::Triangulation<dim> &mesh);

  /// The level up to which all cells are refined.
  unsigned int uniform_level() const { return n_uniform_levels; }

  /// The lowest level from which refinement alone gives the mesh's cells and ids.
  unsigned int lowest_faithful_level() const { return changed.empty() ? 0 : n_uniform_levels; }

  /// Makes a serial copy of the whole mesh at a level between those two.
  /// @param essential_ids throws if one of these covers only a part of a face there
  void copy_level(unsigned int level, const std::set<dealii::types::boundary_id> &essential_ids,
                  dealii::Triangulation<dim> &copy) const;

  void attach_manifolds(dealii::Triangulation<dim> &mesh) const;
  dealii::types::manifold_id unused_manifold_id() const;

  /// Refines @p mesh, whose first coarse cells are the active ones of @p copy, until those are the
  /// user's again. Its other cells are refined @p further_levels times.
  void repeat_refinement(const dealii::Triangulation<dim> &copy, unsigned int further_levels,
                         dealii::Triangulation<dim> &mesh) const;

private:
  /// The index of a coarse cell, and then the number of a child on each level.
  using Path = std::vector<unsigned int>;

  struct Changed
  {
    template <typename Archive>
    void serialize(Archive &archive, unsigned int)
    {
      archive &labels &vertices &is_active;
    }

    CellLabels labels;
    std::vector<dealii::Point<dim>> vertices;
    bool is_active = false;
  };

  static Path path_of(Cell cell);
  void keep_manifolds(const dealii::Triangulation<dim> &mesh);

  std::shared_ptr<dealii::Triangulation<dim>> coarse;
  std::map<dealii::types::manifold_id, std::unique_ptr<dealii::Manifold<dim, dim>>> manifolds;
  unsigned int n_uniform_levels = 0;
  unsigned int n_levels = 0;
  /// Those from the uniform level on.
  std::set<Path> refined;
  /// All cells from that level on, if any is not as refinement made it.
  std::map<Path, Changed> changed;
};
} // namespace anechoic
