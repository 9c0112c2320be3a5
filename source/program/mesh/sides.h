#pragma once

#include "mesh/coarse_mesh.h"

#include <anechoic/design/arriving_waves.h>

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
  /// If not null, its layer is swept along these, and does not follow that surface.
  std::shared_ptr<const SideRays<dim>> rays;
  /// The shape of a swept side in a few pieces, unless its surface tells the design all.
  std::vector<SideView::Facet> facets;
  /// If a side cannot be swept: a point of the open boundary that lies in front of it.
  std::optional<SmallVector<dim>> obstruction;
  /// Where its swept layer cannot follow a wall or an interface.
  std::optional<SmallVector<dim>> bend;
  std::vector<FaceIndex> faces; ///< These hold until the mesh is refined or grown.
  std::vector<Junction> junctions;
  /// The mean thickness of the refined cells at the side.
  double cell_size = 0;
  double n_faces = 0; ///< of the refined cells
  /// Whether extruding it gives boxes along the coordinate axes.
  bool cartesian = false;

  bool is_flat() const { return surface && surface->is_flat(); }

  bool takes_layer() const { return surface || rays; }

  /// The signed distance behind it, which is approximate if it has no surface.
  double depth(const SmallVector<dim> &x) const;

  /// Of a flat side.
  SmallVector<dim> normal() const { return surface->normal({}); }
};

/// The name of a side across a coordinate @p axis.
std::string name_of_plane(int axis, double coordinate);

/// Divides @p faces into parts that hang together by their edges.
template <int dim>
std::vector<std::vector<FaceIndex>> connected_faces(const CoarseMesh<dim> &mesh,
                                                    const std::vector<FaceIndex> &faces,
                                                    bool stops_at_creases);

/// The side of these @p faces, without its junctions.
template <int dim>
Side<dim> describe_side(const CoarseMesh<dim> &mesh, const std::vector<FaceIndex> &faces);

/// Sorts the @p sides as find_sides() does, labels their faces, and finds their junctions.
template <int dim>
void number_sides(CoarseMesh<dim> &mesh, std::vector<Side<dim>> &sides);

/// Divides the faces of the boundaries for which @p may_have_layer holds into sides, and labels
/// the faces with them. Sides along the axes come first, in the order xmin, xmax, ymin and so on.
template <int dim>
std::vector<Side<dim>> find_sides(CoarseMesh<dim> &mesh, const std::vector<bool> &may_have_layer);
} // namespace anechoic
