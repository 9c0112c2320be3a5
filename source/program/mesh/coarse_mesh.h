#pragma once

#include "mesh/geometry.h"

#include <map>
#include <string>
#include <vector>

namespace anechoic
{
/// Values of FaceLabel::boundary that are not an index into Case::boundaries.
constexpr int no_boundary = -1;
constexpr int unclaimed_boundary = -2;
constexpr int periodic_boundary = -3;

struct FaceLabel
{
  int boundary = no_boundary;
  int side = no_side;
};

template <int dim>
struct CoarseCell
{
  std::array<int, (1 << dim)> vertices{};
  CellMap<dim> map;
  std::array<FaceLabel, 2 * dim> faces;
  /// The sides whose layers reach this cell.
  std::vector<int> layers;
  /// Of a grown cell: the boundary that it stands on.
  int base_boundary = no_boundary;

  CoarseCell reoriented(const Reorientation<dim> &turn) const;

  /// The sorted vertices of @p face.
  std::vector<int> face_vertices(int face) const { return shared_vertices(face, face); }

  /// The sorted vertices that two of the cell's faces have in common.
  std::vector<int> shared_vertices(int face, int other_face) const;
};

struct FaceIndex
{
  int cell;
  int face;

  bool operator==(const FaceIndex &other) const { return cell == other.cell && face == other.face; }
  bool operator<(const FaceIndex &other) const
  {
    return std::tie(cell, face) < std::tie(other.cell, other.face);
  }
};

/// Boundary faces that a case can name.
struct FaceGroup
{
  std::string name;   ///< may be empty
  std::string number; ///< may be empty
  std::vector<FaceIndex> faces;
  /// Whether the file also puts faces inside the mesh in this group.
  bool has_inner_faces = false;
};

/// Cells that a case can name.
struct CellGroup
{
  std::string name; ///< may be empty
  std::string number;
  std::vector<int> shapes;
};

/// A conforming mesh of lines, quadrilaterals or hexahedra, before it is distributed and refined.
template <int dim>
struct CoarseMesh
{
  Geometry<dim> geometry;
  std::vector<CoarseCell<dim>> cells;
  std::vector<CellGroup> cell_groups;
  int n_vertices = 0;
  /// Vertices below this number came with the mesh, so those at its boundary lie on the true
  /// surface. The others come from splitting cells.
  int n_original_vertices = 0;
  /// How often every cell is still to be halved.
  int refinements = 0;

  const FaceLabel &label(FaceIndex index) const { return cells[index.cell].faces[index.face]; }
  FaceLabel &label(FaceIndex index) { return cells[index.cell].faces[index.face]; }
  const CellMap<dim> &map(FaceIndex index) const { return cells[index.cell].map; }

  SmallVector<dim> centre(FaceIndex index) const;
  SmallVector<dim> normal(FaceIndex index) const;
  Points<dim> vertex_positions() const;
  BoundingBox<dim> bounding_box() const;
  std::vector<FaceIndex> boundary_faces() const;

  /// The boundary faces that meet at each edge (in 2D, each vertex) of the boundary.
  std::map<std::vector<int>, std::vector<FaceIndex>> boundary_edges() const;

  /// Turns clockwise cells around, and labels faces without a neighbour as unclaimed boundary.
  /// Throws BadValue for tangled or overlapping cells.
  void find_boundary();

  /// Does one of the pending refinements now.
  void refine();

  /// Removes the cells that lie in no layer. The faces that this lays bare belong to no boundary.
  void keep_only_layers();
};

/// A user's mesh: the region of interest, without layers.
template <int dim>
struct Region
{
  CoarseMesh<dim> mesh;
  std::vector<FaceGroup> groups;
};
} // namespace anechoic
