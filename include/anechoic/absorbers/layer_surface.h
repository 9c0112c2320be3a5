#pragma once

#include <anechoic/absorbers/damping.h>
#include <anechoic/equations/small_vector.h>

#include <stdexcept>

namespace anechoic
{
/// The surface at which a layer begins: a plane, or a circle or sphere with the layer outside.
template <int dim>
class LayerSurface
{
public:
  /// @p normal points into the layer.
  static LayerSurface plane(const SmallVector<dim> &point, const SmallVector<dim> &normal)
  {
    if (!(norm(normal) > 0))
      throw std::invalid_argument("The normal of a plane must not be zero.");
    return {point, normalized(normal), 0};
  }

  static LayerSurface sphere(const SmallVector<dim> &centre, double radius)
  {
    if (!(radius > 0))
      throw std::invalid_argument("The radius of a sphere must be positive.");
    return {centre, {}, radius};
  }

  /// The same two for a dealii::Point and Tensor, or anything else with operator[].
  template <typename Point, typename Normal>
  static LayerSurface plane(const Point &point, const Normal &normal)
  {
    return plane(copy_of(point), copy_of(normal));
  }

  template <typename Point>
  static LayerSurface sphere(const Point &centre, double radius)
  {
    return sphere(copy_of(centre), radius);
  }

  bool is_flat() const { return sphere_radius == 0; }

  /// Zero for a plane.
  double radius() const { return sphere_radius; }

  /// The distance of @p x behind the surface; negative before it.
  double depth(const SmallVector<dim> &x) const
  {
    return is_flat() ? dot(plane_normal, x - origin) : norm(x - origin) - sphere_radius;
  }

  /// The direction in which depth() grows.
  SmallVector<dim> normal(const SmallVector<dim> &x) const
  {
    return is_flat() ? plane_normal : normalized(x - origin);
  }

  /// The parallel surface at @p distance behind this one.
  LayerSurface shifted(double distance) const
  {
    return is_flat() ? plane(origin + distance * plane_normal, plane_normal)
                     : sphere(origin, sphere_radius + distance);
  }

  /// The damping rate along the surface that a PML needs: stretching the radius of a sphere
  /// stretches its circumference too.
  double tangential_rate(const Damping &damping, const SmallVector<dim> &x) const
  {
    return is_flat() ? 0 : damping.integral(depth(x)) / norm(x - origin);
  }

  /// These three take a dealii::Point, and the normal is then a Point too.
  template <typename Point, typename = IfTensor<Point>>
  double depth(const Point &x) const
  {
    return depth(copy_of(x));
  }

  template <typename Point, typename = IfTensor<Point>>
  Point normal(Point x) const
  {
    const SmallVector<dim> direction = normal(copy_of(x));
    for (int d = 0; d < dim; ++d)
      x[d] = direction[d];
    return x;
  }

  template <typename Point, typename = IfTensor<Point>>
  double tangential_rate(const Damping &damping, const Point &x) const
  {
    return tangential_rate(damping, copy_of(x));
  }

private:
  template <typename Vector>
  static SmallVector<dim> copy_of(const Vector &vector)
  {
    SmallVector<dim> copy;
    for (int d = 0; d < dim; ++d)
      copy[d] = vector[d];
    return copy;
  }

  LayerSurface(const SmallVector<dim> &point, const SmallVector<dim> &normal, double radius)
      : origin(point), plane_normal(normal), sphere_radius(radius)
  {
  }

  SmallVector<dim> origin;
  SmallVector<dim> plane_normal;
  double sphere_radius;
};
} // namespace anechoic
