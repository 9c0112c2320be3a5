#pragma once

#include <deal.II/base/point.h>

#include <algorithm>
#include <vector>

namespace anechoic
{
/// A place where a wall meets the open boundary.
template <int dim>
struct WallFoot
{
  using Direction = dealii::Tensor<1, dim>;

  /// @param ray the way that the layer runs there, for a unit of depth
  WallFoot(const dealii::Point<dim> &x, const Direction &open_normal, const Direction &wall_normal,
           const Direction &ray)
      : point(x), outwards(wall_normal - (wall_normal * open_normal) * open_normal)
  {
    outwards /= std::max(outwards.norm(), 1e-6);
    slope = ray * outwards;
  }

  dealii::Point<dim> point;
  /// The unit vector along the open boundary that points into the wall.
  Direction outwards;
  /// How far the wall moves that way in a unit of depth. It is negative if the layer narrows.
  double slope;
};

/// The affine field that best meets the slopes of the walls round one side. If it tilts the layer,
/// the rays between two flat walls come from the line in which those meet. Without it, the one cell
/// beside a slanted wall would take all the widening.
template <int dim>
class WallTilt
{
public:
  explicit WallTilt(const std::vector<WallFoot<dim>> &feet);

  dealii::Tensor<1, dim> at(const dealii::Point<dim> &x) const
  {
    return mean + gradient * (x - centre);
  }

private:
  dealii::Point<dim> centre;
  dealii::Tensor<1, dim> mean;
  dealii::Tensor<2, dim> gradient;
};
} // namespace anechoic
