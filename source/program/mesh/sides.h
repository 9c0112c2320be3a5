#pragma once

#include "mesh/coarse_mesh.h"

#include <optional>
#include <set>
#include <string>
#include <vector>

namespace anechoic
{
/// How a side meets another.
struct Junction
{
  int side;
  double cosine; ///< between their normals
  bool convex;
};

/// A connected part of the boundary without creases: what one layer is built on.
template <int dim>
struct Side
{
  std::string name;
  /// The boundaries of the case that have faces in it.
  std::set<int> boundaries;
  /// Empty unless the side is flat, or part of a circle or sphere around the mesh.
  std::optional<LayerSurface<dim>> surface;
  std::vector<Junction> junctions;
  /// The mean thickness of the refined cells at the side.
  double cell_size = 0;
  double n_faces = 0; ///< of the refined cells
  /// Whether extruding it gives boxes along the coordinate axes.
  bool cartesian = false;

  bool is_flat() const { return surface && surface->is_flat(); }

  /// Of a flat side.
  SmallVector<dim> normal() const { return surface->normal({}); }
};

/// The name of a side across a coordinate @p axis.
std::string name_of_plane(int axis, double coordinate);

/// Divides the faces of the boundaries for which @p may_have_layer holds into sides, and labels
/// the faces with them. Sides along the axes come first, in the order xmin, xmax, ymin and so on.
template <int dim>
std::vector<Side<dim>> find_sides(CoarseMesh<dim> &mesh, const std::vector<bool> &may_have_layer);
} // namespace anechoic
