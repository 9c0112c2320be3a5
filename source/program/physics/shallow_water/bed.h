#pragma once

#include "physics/water/bathymetry.h"
#include "setup/layers/layer_plan.h"

namespace anechoic
{
/// The still depth of a case in shallow water, as its cells and layers see it.
template <int dim>
class Bed
{
public:
  explicit Bed(const Case &settings)
      : bathymetry(water_of(settings).bed), reference_depth(water_of(settings).reference_depth),
        periodic(settings.mesh.periodic), is_box(settings.mesh.is_box())
  {
  }

  /// Two cells must find the same depth on their common face, also if a step lies exactly there. So
  /// rounding errors are taken out of the point, and a periodic end reads the other end.
  double depth_at(SmallVector<dim> x, const BoundingBox<dim> &region) const
  {
    const double grain = std::ldexp(1., std::ilogb(region.tolerance()) - 4);
    for (const int axis : periodic)
      if (x[axis] > region.upper[axis] - region.tolerance())
        x[axis] = region.lower[axis];
    for (int d = 0; d < dim; ++d)
    {
      x[d] = std::round(x[d] / grain) * grain;
      if (is_box)
        x[d] = std::clamp(x[d], region.lower[d], region.upper[d]);
    }
    return (*bathymetry)(x);
  }

  /// The depth over the reference depth, at a point of a cell in the layers of @p sides. A grown
  /// layer continues the depth of its side.
  double relative_depth(const LayerPlan<dim> &plan, const std::vector<int> &sides,
                        SmallVector<dim> x) const
  {
    for (const int side : sides)
      if (const Layer<dim> &layer = plan.layers[side]; layer.is_grown())
        x -= std::max(layer.side.surface->depth(x), 0.) * layer.side.surface->normal(x);
    return depth_at(x, *plan.region) / reference_depth;
  }

private:
  std::shared_ptr<const Bathymetry> bathymetry;
  double reference_depth;
  std::vector<int> periodic;
  bool is_box;
};
} // namespace anechoic
