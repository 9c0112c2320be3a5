#pragma once

#include "layer_block.h"

#include <deal.II/grid/tria.h>

namespace anechoic
{
/// A face of the region's boundary, sampled at the nodes of a block's base.
template <int dim>
struct EntranceFace
{
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// Where two faces meet: a vertex in 2D, which is named twice, and an edge in 3D.
  struct Ridge
  {
    std::array<unsigned int, 2> vertices; ///< in the order of the mesh's own line
    std::vector<unsigned int> nodes;      ///< from the first vertex to the second
  };

  /// Whether the face or one of its edges has a manifold.
  static bool may_be_curved(const Cell &cell, unsigned int face_number);

  EntranceFace(const Cell &cell, unsigned int face_number, unsigned int degree);
  EntranceFace(const BoundaryPatch<dim> &patch, unsigned int degree);

  /// The node at one of the face's vertices.
  unsigned int node_of(unsigned int vertex) const;

  /// The index of the layer's Absorber; empty for a wall.
  std::optional<unsigned int> absorber;
  dealii::types::boundary_id boundary_id;
  dealii::types::material_id material_id;

  std::vector<unsigned int> vertices;
  std::vector<Ridge> ridges;
  std::vector<dealii::Point<dim>> points;
  std::vector<dealii::Tensor<1, dim>> normals; ///< outward
  dealii::Point<dim> centre;
  dealii::Tensor<1, dim> central_normal;
  double forgiven_diagonal = 0; ///< As lies_in_front() takes it.

private:
  /// Sets all that follows from the points and the vertices.
  /// @param lines the ends of each edge, in 3D
  void complete(unsigned int degree, const dealii::Tensor<1, dim> &outwards,
                const std::vector<std::array<unsigned int, 2>> &lines);

  std::vector<unsigned int> vertex_nodes;
};
} // namespace anechoic
