#pragma once

#include <anechoic/grid/boundary_patch.h>

#include <optional>
#include <vector>

namespace anechoic
{
/// The directions in which a layer leaves a convex boundary.
template <int dim>
struct LayerRays
{
  struct OfPatch
  {
    /// Corners divide the boundary into sides. Within a side, the directions are continuous.
    unsigned int side = 0;
    /// At each point x of the patch, the vector e for which x + d e lies at the depth d. The list
    /// is empty for a wall.
    std::vector<SmallVector<dim>> directions;
    /// Set for a wall that the layer leaves, since its rays would converge or lean too far.
    bool is_left = false;
  };

  std::vector<OfPatch> patches;
  /// Where the layer runs straight on from a wall that would narrow it, if it does so anywhere.
  std::optional<SmallVector<dim>> bend;
};

/// Returns the rays along which grow_layers() would grow a layer on these @p patches. It is for
/// codes that keep the geometry of their cells themselves. Call stack_cells() for each side; in a
/// corner, a point then lies at x + d_1 e_1 + d_2 e_2, with the depths and directions of both
/// sides. Where the normals of a side would converge, as they do on most unstructured surfaces, the
/// rays are those of a smooth convex surface near it. Throws std::invalid_argument unless each
/// connected part of the open patches is convex.
template <int dim>
LayerRays<dim> aim_layer_rays(const std::vector<BoundaryPatch<dim>> &patches);
} // namespace anechoic
