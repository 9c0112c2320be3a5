#pragma once

#include "entrance.h"
#include "mesh_history.h"

namespace anechoic
{
/// The coarse cells that fill the blocks of a layer, after those of the region.
template <int dim>
class LayerMesh
{
public:
  /// @param region whose active cells, all of one level, the @p layer_entrance was made from
  /// @param n_cells across each kind of layer
  LayerMesh(const dealii::Triangulation<dim> &region, const Entrance<dim> &layer_entrance,
            std::vector<unsigned int> n_cells);

  /// Creates all cells in the empty @p mesh, with their ids. Curved blocks get @p curved_id,
  /// unless the region is made of simplices that all have one manifold.
  void create(dealii::types::manifold_id curved_id, dealii::Triangulation<dim> &mesh) const;

private:
  /// A vertex of a block: which vertex of the base, and how many cells along each sweep.
  struct Station
  {
    unsigned int corner = 0;
    std::array<unsigned int, dim> steps{};
  };

  struct NewCell
  {
    unsigned int block;
    std::vector<Station> stations; ///< of its vertices
  };

  unsigned int vertex_at(unsigned int block, const Station &station);
  void add_hypercube(unsigned int block, const Station &first);
  void add_simplices(unsigned int block, const Station &first);
  void align_with_axes();
  std::vector<dealii::Point<dim>> points_of(const NewCell &cell);
  dealii::types::boundary_id id_of_face(const NewCell &cell,
                                        const std::vector<Station> &stations) const;

  const Entrance<dim> &entrance;
  std::vector<unsigned int> cells_across;
  CellList<dim> list;
  std::vector<NewCell> new_cells;
  /// By the base's vertex, and then by each ray that is followed, with the steps along it.
  std::map<std::pair<unsigned int, std::map<unsigned int, unsigned int>>, unsigned int>
      new_vertices;
};
} // namespace anechoic
