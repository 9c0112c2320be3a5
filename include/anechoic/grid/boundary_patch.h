#pragma once

#include <anechoic/equations/small_vector.h>

#include <array>
#include <vector>

namespace anechoic
{
/// The degree of a curved BoundaryPatch. It follows a quarter of a circle to 1e-6 of its radius.
constexpr unsigned int curved_patch_degree = 6;

/// A line or a quadrilateral on the boundary of a mesh in 2D or 3D.
template <int dim>
struct BoundaryPatch
{
  std::array<unsigned int, (1 << (dim - 1))> vertices; ///< Their numbers, in deal.II's order.
  /// The corners, or the Gauss-Lobatto nodes of the curved_patch_degree with the first index
  /// running fastest. All patches must have equally many.
  std::vector<SmallVector<dim>> points;
  SmallVector<dim> outwards; ///< Any vector that points out of the mesh at the centre.
  /// If false, the patch is a wall or an interface between two media, along which the layer goes
  /// on.
  bool is_open;
};

/// Returns whether the point @p x lies so far in front of a face with this centre and outward unit
/// normal that a boundary with both is not convex. Facets of a smooth surface may tilt a little.
/// @param diagonal of the face, if the triangles of a convex surface may fold inwards between them
template <int dim>
bool lies_in_front(const SmallVector<dim> &x, const SmallVector<dim> &centre,
                   const SmallVector<dim> &normal, double diagonal = 0)
{
  const double height = dot(x - centre, normal);
  return height > (dim == 3 ? 0.3 * diagonal : 0) && height > 0.15 * norm(x - centre);
}
} // namespace anechoic
