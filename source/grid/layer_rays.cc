#include <anechoic/grid/layer_rays.h>

#include "entrance.h"
#include "smooth_normals.h"

namespace anechoic
{
template <int dim>
LayerRays<dim> aim_layer_rays(const std::vector<BoundaryPatch<dim>> &patches)
{
  constexpr std::size_t n_curved_points =
      dim == 2 ? curved_patch_degree + 1 : (curved_patch_degree + 1) * (curved_patch_degree + 1);
  const bool is_curved = !patches.empty() && patches[0].points.size() == n_curved_points;
  const unsigned int degree = is_curved ? curved_patch_degree : 1;
  std::vector<EntranceFace<dim>> faces;
  faces.reserve(patches.size());
  for (const BoundaryPatch<dim> &patch : patches)
  {
    if (patch.points.size() != (is_curved ? n_curved_points : patch.vertices.size()))
      throw std::invalid_argument("aim_layer_rays: give the corners of every patch, or the nodes "
                                  "of the curved_patch_degree of every patch.");
    faces.emplace_back(patch, degree);
  }

  const Entrance<dim> rough(faces, degree, {Absorber()}, CornerBlocks::between_sides);
  for (const std::vector<unsigned int> &side : rough.connected_parts(false))
    if (std::any_of(side.begin(), side.end(),
                    [&, radius = radius_of(faces, side)](unsigned int f)
                    { return directions_converge(faces[f], rough.directions_on(f), radius); }))
      smooth_normals(faces, side);

  const Entrance<dim> entrance(std::move(faces), degree, {Absorber()}, CornerBlocks::between_sides);
  LayerRays<dim> rays;
  rays.patches.resize(patches.size());
  const std::vector<std::vector<unsigned int>> sides = entrance.connected_parts(false);
  for (unsigned int side = 0; side < sides.size(); ++side)
    for (const unsigned int face : sides[side])
    {
      rays.patches[face].side = side;
      for (const dealii::Tensor<1, dim> &direction : entrance.directions_on(face))
        rays.patches[face].directions.push_back(small_vector(direction));
    }
  for (unsigned int patch = 0; patch < patches.size(); ++patch)
    rays.patches[patch].is_left = entrance.leaves(patch);
  if (entrance.sharpest_bend.slope > 0.03)
    rays.bend = small_vector(entrance.sharpest_bend.point);
  return rays;
}

template LayerRays<2> aim_layer_rays(const std::vector<BoundaryPatch<2>> &);
template LayerRays<3> aim_layer_rays(const std::vector<BoundaryPatch<3>> &);
} // namespace anechoic
