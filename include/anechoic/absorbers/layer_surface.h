#pragma once

#include <anechoic/absorbers/damping.h>
#include <anechoic/equations/small_vector.h>

#include <stdexcept>

namespace anechoic
{
/// The entrance of a layer, that is, the surface at which the layer begins. It is a plane, or a
/// circle or sphere with the layer outside.
template <int dim>
class LayerSurface
{
public:
  /// Returns the plane through @p point whose @p normal points into the layer. Throws
  /// std::invalid_argument if the normal is zero.
  static LayerSurface plane(const SmallVector<dim> &point, const SmallVector<dim> &normal)
  {
    if (!(norm(normal) > 0))
      throw std::invalid_argument("The normal of a plane must not be zero.");
    return {point, normalized(normal), 0};
  }

  /// Returns a circle in 2D or a sphere in 3D. Throws std::invalid_argument unless the @p radius is
  /// positive.
  static LayerSurface sphere(const SmallVector<dim> &centre, double radius)
  {
    if (!(radius > 0))
      throw std::invalid_argument("The radius of a sphere must be positive.");
    return {centre, {}, radius};
  }

  /// An overload of plane() for a dealii::Point and a dealii::Tensor, or any types with operator[].
  template <typename Point, typename Normal>
  static LayerSurface plane(const Point &point, const Normal &normal)
  {
    return plane(copy_of(point), copy_of(normal));
  }

  /// An overload of sphere() for a dealii::Point, or any type with operator[].
  template <typename Point>
  static LayerSurface sphere(const Point &centre, double radius)
  {
    return sphere(copy_of(centre), radius);
  }

  bool is_flat() const { return sphere_radius == 0; }

  /// Returns the radius of the sphere, or zero for a plane.
  double radius() const { return sphere_radius; }

  /// Returns the signed distance of @p x from the surface, which is positive on the layer's side.
  double depth(const SmallVector<dim> &x) const
  {
    return is_flat() ? dot(plane_normal, x - origin) : norm(x - origin) - sphere_radius;
  }

  /// Returns the unit vector along which depth() increases at @p x.
  SmallVector<dim> normal(const SmallVector<dim> &x) const
  {
    return is_flat() ? plane_normal : normalized(x - origin);
  }

  /// Returns the parallel surface that lies @p distance deeper in the layer.
  LayerSurface shifted(double distance) const
  {
    return is_flat() ? plane(origin + distance * plane_normal, plane_normal)
                     : sphere(origin, sphere_radius + distance);
  }

  /// Returns the damping rate that a PML needs in the tangential directions at @p x, because
  /// stretching the radius of a sphere also stretches its circumference. The rate is zero for a
  /// plane.
  double tangential_rate(const Damping &damping, const SmallVector<dim> &x) const
  {
    return is_flat() ? 0 : damping.integral(depth(x)) / norm(x - origin);
  }

  /// An overload of depth() for a dealii::Point.
  template <typename Point, typename = IfTensor<Point>>
  double depth(const Point &x) const
  {
    return depth(copy_of(x));
  }

  /// An overload of normal() for a dealii::Point. It returns the normal as a dealii::Point too.
  template <typename Point, typename = IfTensor<Point>>
  Point normal(Point x) const
  {
    const SmallVector<dim> direction = normal(copy_of(x));
    for (int d = 0; d < dim; ++d)
      x[d] = direction[d];
    return x;
  }

  /// An overload of tangential_rate() for a dealii::Point.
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
