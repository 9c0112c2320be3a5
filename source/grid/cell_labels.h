#pragma once

#include <deal.II/grid/tria.h>
#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>
#include <vector>

namespace anechoic
{
/// The ids of a cell, of its faces and of its edges.
struct CellLabels
{
  CellLabels() = default;

  template <typename Cell>
  explicit CellLabels(const Cell &cell)
      : material(cell->material_id()), manifold(cell->manifold_id())
  {
    for_each_part(cell,
                  [&](const auto &part)
                  {
                    boundaries.push_back(part->boundary_id());
                    manifolds.push_back(part->manifold_id());
                  });
  }

  /// A face that is no longer on the boundary takes no boundary id.
  template <typename Cell>
  void apply_to(const Cell &cell) const
  {
    cell->set_material_id(material);
    cell->set_manifold_id(manifold);
    unsigned int i = 0;
    for_each_part(cell,
                  [&](const auto &part)
                  {
                    if (part->at_boundary() &&
                        boundaries[i] != dealii::numbers::internal_face_boundary_id)
                      part->set_boundary_id(boundaries[i]);
                    part->set_manifold_id(manifolds[i++]);
                  });
  }

  bool has_only_manifold(dealii::types::manifold_id id) const
  {
    return manifold == id && std::all_of(manifolds.begin(), manifolds.end(),
                                         [&](auto of_part) { return of_part == id; });
  }

  template <typename Archive>
  void serialize(Archive &archive, unsigned int)
  {
    archive &material &manifold &boundaries &manifolds;
  }

  dealii::types::material_id material = 0;
  dealii::types::manifold_id manifold = 0;
  /// Of the faces, and then in 3D of the edges.
  std::vector<dealii::types::boundary_id> boundaries;
  std::vector<dealii::types::manifold_id> manifolds;

private:
  template <typename Cell, typename Visit>
  static void for_each_part(const Cell &cell, const Visit &visit)
  {
    for (const unsigned int f : cell->face_indices())
      visit(cell->face(f));
    if constexpr (Cell::AccessorType::dimension == 3)
      for (const unsigned int l : cell->line_indices())
        visit(cell->line(l));
  }
};
} // namespace anechoic
