#pragma once

#include "input/depth_grid.h"
#include "input/expression.h"
#include "physics/water/water_settings.h"

namespace anechoic
{
/// The still depth of a case, from its expression or its file.
class Bathymetry
{
public:
  explicit Bathymetry(const Case &settings);

  const Place &place() const { return origin; }

  /// At the horizontal coordinates of @p point. Throws an input error where the depth is unknown,
  /// or not positive.
  template <int dim>
  double operator()(const SmallVector<dim> &point) const
  {
    return at({{point[0], dim > 1 && n_axes > 1 ? point[std::min(1, dim - 1)] : 0}});
  }

private:
  double at(const SmallVector<2> &x) const;
  double interpolate(const SmallVector<2> &x) const;
  std::string text_of(const SmallVector<2> &x) const;

  Place origin;
  int n_axes;
  double scale;
  std::optional<Expression> formula;
  DepthGrid grid;
};
} // namespace anechoic
