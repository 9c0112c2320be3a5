#pragma once

#include <array>
#include <optional>
#include <stdexcept>
#include <vector>

namespace anechoic
{
/// A face on the boundary of a mesh of lines, quadrilaterals or hexahedra. Vertices and faces are
/// numbered within a cell as in deal.II.
template <int dim>
struct BoundaryFace
{
  std::array<int, (1 << dim)> cell_vertices; ///< The vertices of the cell that has the face.
  int number;                                ///< The number of the face in that cell.
  bool gets_cells;                           ///< Whether stack_cells() stacks cells on the face.
};

/// A cell that stack_cells() has added. Its axes run like those of the cell that it stands on.
template <int dim>
struct StackedCell
{
  std::size_t base; ///< The index of the boundary face that the stack stands on.
  int row;          ///< The place in that stack, from 0 at the face.
  std::array<int, (1 << dim)> vertices{};
  /// For each face of the cell that lies on the new boundary, the index of the old boundary face
  /// that it continues: the base at the back of the stack, and the face beside the base on a flank.
  std::array<std::optional<std::size_t>, 2 * dim> continues{};
};

/// stack_cells() throws this exception if the boundary touches itself along an edge of a face.
struct PinchedBoundary : std::invalid_argument
{
  explicit PinchedBoundary(std::size_t index)
      : std::invalid_argument(
            "stack_cells: the boundary touches itself. Mesh again without the pinch."),
        face(index)
  {
  }

  std::size_t face; ///< The index of that boundary face.
};

/// Returns the cells of a layer of @p n_rows rows on one side of a mesh, stack by stack. It is for
/// codes that keep the geometry of their cells themselves: it makes only the connections, and the
/// caller places the new vertices. For a deal.II Triangulation, use grow_layers(). Call this once
/// for each side; a side that is grown later then fills the corner.
/// @param boundary all faces of the mesh's boundary
/// @param n_vertices the number of vertices so far, which this raises by those that it adds
template <int dim>
std::vector<StackedCell<dim>> stack_cells(const std::vector<BoundaryFace<dim>> &boundary,
                                          int n_rows, int &n_vertices);
} // namespace anechoic
