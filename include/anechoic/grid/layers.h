#pragma once

#include <anechoic/absorbers/absorber.h>
#include <anechoic/absorbers/layer_surface.h>
#include <anechoic/absorbers/stretch.h>

#include <deal.II/base/point.h>
#include <deal.II/grid/tria.h>

#include <memory>
#include <utility>
#include <vector>

namespace anechoic
{
template <int dim>
class LayerGeometry;

/// The properties of the layers at one point. Damping rates are given for a wave speed of 1.
template <int dim>
struct LayerPoint
{
  /// The distance behind the layer's entrance, including the buffer. It is zero outside the layers.
  /// In a corner, the depth and the normal refer to the side behind which the point lies deepest.
  double depth = 0;

  /// The unit vector along which the depth increases. It is zero outside the layers.
  dealii::Tensor<1, dim> normal;

  /// The point on the layer's entrance that lies in front of this point. A PML is matched if the
  /// medium is the same at both points.
  dealii::Point<dim> entrance;

  /// The damping rate, summed over all layers that overlap at this point.
  double rate = 0;

  /// The coordinate stretching of a PML.
  LayerStretch<dim> stretch;

  /// The weight of the nonlinear part of a flux. It falls smoothly from 1 to 0 before the damping
  /// becomes strong.
  double fade = 1;
  dealii::Tensor<1, dim> fade_gradient;
};

/// Describes where the absorbing layers of a mesh lie and how strongly they damp. grow_layers()
/// returns such an object, and the assemblers take it. If your mesh already contains the layers'
/// cells, describe them with the static functions of this class or with describe_layers().
///
/// The object does not refer to a mesh, so it remains valid after any refinement. It is cheap to
/// copy, and all its functions are thread-safe. All sides must have the same model and frequency
/// shift.
template <int dim>
class Layers
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// Creates an object without any layers.
  Layers();

  /// Places a layer behind each of the given surfaces, which must be either a single sphere or
  /// planes at right angles to each other.
  explicit Layers(const std::vector<std::pair<LayerSurface<dim>, Absorber>> &sides);

  /// Returns a layer outside each side of a box. A side with no cells behind it is unaffected.
  static Layers around_box(const dealii::Point<dim> &lower_corner,
                           const dealii::Point<dim> &upper_corner, const Absorber &absorber);

  /// Returns a layer outside a circle or a sphere.
  static Layers around_sphere(const dealii::Point<dim> &centre, double radius,
                              const Absorber &absorber);

  /// Returns a layer behind a plane, on the side that @p normal points to.
  static Layers behind_plane(const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal,
                             const Absorber &absorber);

  /// Returns the properties of the layers at the point @p x.
  LayerPoint<dim> at(const dealii::Point<dim> &x) const;

  /// Returns the properties of the layers at the point @p x of @p cell. The gradient of the stretch
  /// can jump between cells, so use this overload for points that may lie on a face.
  LayerPoint<dim> at(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Returns whether any part of @p cell lies in a layer or its buffer.
  bool contains(const Cell &cell) const;

  /// Returns the Absorber of each kind of side.
  const std::vector<Absorber> &absorbers() const { return kinds; }
  bool is_empty() const { return kinds.empty(); }
  LayerModel model() const { return is_empty() ? LayerModel::none : kinds[0].model; }
  double frequency_shift() const { return is_empty() ? 0 : kinds[0].frequency_shift; }
  bool are_eased_along_flow() const { return !is_empty() && kinds[0].is_eased_along_flow; }

  /// Returns whether every layer is flat and stretches along a single coordinate axis.
  bool follow_axes() const;

  /// Throws std::invalid_argument on all ranks if the mesh ends before a layer does, or has no cell
  /// in any layer. This function is collective. The assemblers call it when they start.
  void require_meshed(const dealii::Triangulation<dim> &triangulation) const;

  /// This constructor is for the library's internal use.
  Layers(std::shared_ptr<const LayerGeometry<dim>> layer_geometry, std::vector<Absorber> absorbers);

private:
  LayerPoint<dim> at(const dealii::Point<dim> &x, const dealii::Point<dim> &inside) const;

  std::shared_ptr<const LayerGeometry<dim>> geometry;
  std::vector<Absorber> kinds;
};
} // namespace anechoic
