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

/// What the layers are at one point. Rates are those for a wave speed of 1.
template <int dim>
struct LayerPoint
{
  /// The distance behind the entrance, buffer included; zero in the region. In a corner, this and
  /// the normal belong to the side that the point lies farthest behind.
  double depth = 0;
  /// The unit vector along which the depth grows; zero in the region.
  dealii::Tensor<1, dim> normal;
  /// The point of the entrance in front of this one. A PML is matched if the medium here is the
  /// medium there.
  dealii::Point<dim> entrance;

  /// The damping rate, summed over the sides that meet here.
  double rate = 0;
  LayerStretch<dim> stretch;

  /// The weight of a nonlinear flux, which falls smoothly from 1 to 0 before the damping is strong.
  double fade = 1;
  dealii::Tensor<1, dim> fade_gradient;
};

/// Where the absorbing layers of a mesh lie, and how strongly they damp. grow_layers() returns one,
/// and every assembler takes it. If your mesh has the layers' cells already, describe them with the
/// functions below, or with describe_layers().
///
/// The object refers to no mesh, so it holds after any refinement. Copies are cheap, and all
/// functions may run in threads. All sides must have the same model and frequency shift.
template <int dim>
class Layers
{
public:
  using Cell = typename dealii::Triangulation<dim>::cell_iterator;

  /// No layers at all.
  Layers();

  /// A layer behind each of these surfaces: one sphere, or planes at right angles to each other.
  explicit Layers(const std::vector<std::pair<LayerSurface<dim>, Absorber>> &sides);

  /// A layer outside each side of a box. A side with no cells behind it stays as it is.
  static Layers around_box(const dealii::Point<dim> &lower_corner,
                           const dealii::Point<dim> &upper_corner, const Absorber &absorber);

  /// A layer outside a circle or a sphere.
  static Layers around_sphere(const dealii::Point<dim> &centre, double radius,
                              const Absorber &absorber);

  /// A layer behind a plane, on the side that @p normal points to.
  static Layers behind_plane(const dealii::Point<dim> &point, const dealii::Tensor<1, dim> &normal,
                             const Absorber &absorber);

  LayerPoint<dim> at(const dealii::Point<dim> &x) const;

  /// The same for a point of a cell. The stretch's gradient can jump between cells, so use this for
  /// points that may lie on a face.
  LayerPoint<dim> at(const Cell &cell, const dealii::Point<dim> &x) const;

  /// Whether any part of the cell lies in a layer or its buffer.
  bool contains(const Cell &cell) const;

  /// One for each kind of side.
  const std::vector<Absorber> &absorbers() const { return kinds; }
  bool is_empty() const { return kinds.empty(); }
  LayerModel model() const { return is_empty() ? LayerModel::none : kinds[0].model; }
  double frequency_shift() const { return is_empty() ? 0 : kinds[0].frequency_shift; }
  bool are_eased_along_flow() const { return !is_empty() && kinds[0].is_eased_along_flow; }

  /// Whether every layer is flat and stretches along one coordinate axis.
  bool follow_axes() const;

  /// Throws std::invalid_argument, on all ranks, if the mesh ends before a layer does, or has no
  /// cell in any layer. The assemblers call this when they start.
  void require_meshed(const dealii::Triangulation<dim> &triangulation) const;

  /// For the library's own use.
  Layers(std::shared_ptr<const LayerGeometry<dim>> layer_geometry, std::vector<Absorber> absorbers);

private:
  LayerPoint<dim> at(const dealii::Point<dim> &x, const dealii::Point<dim> &inside) const;

  std::shared_ptr<const LayerGeometry<dim>> geometry;
  std::vector<Absorber> kinds;
};
} // namespace anechoic
