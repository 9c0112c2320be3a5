#pragma once

#include "input/depth_grid.h"
#include "input/expression.h"
#include "physics/water/triangle_bed.h"
#include "physics/water/water_settings.h"

namespace anechoic
{
/// The still depth of a case, from its expression or its file.
class Bathymetry
{
public:
  explicit Bathymetry(const Case &settings);

  /// The depth that a mesh gives, as a function of so many horizontal coordinates.
  Bathymetry(std::function<double(const SmallVector<2> &)> depth, int axes, Place place)
      : origin(std::move(place)), n_axes(axes), scale(1), of_mesh(std::move(depth))
  {
  }

  const Place &place() const { return origin; }

  /// Warns of what had to be guessed about a file, and of one in degrees.
  void warn(Warnings &warnings) const;

  /// At the horizontal coordinates of @p point. Throws an input error where the depth is unknown,
  /// or not positive.
  template <int dim>
  double operator()(const SmallVector<dim> &point) const
  {
    return at({{point[0], dim > 1 && n_axes > 1 ? point[std::min(1, dim - 1)] : 0}});
  }

  /// The same for a point that may lie just outside the mesh, where there need be no water.
  double depth_or(const SmallVector<3> &point, double fallback) const;

private:
  double at(const SmallVector<2> &x) const;
  double interpolate(const SmallVector<2> &x) const;
  std::string text_of(const SmallVector<2> &x) const;

  Place origin;
  int n_axes;
  double scale;
  bool is_of_tank = true;
  std::function<double(const SmallVector<2> &)> of_mesh;
  std::optional<Expression> formula;
  DepthGrid grid;
  std::optional<TriangleBed> triangles;
};
} // namespace anechoic
