#pragma once

#include "mesh/cell_map.h"
#include "support/errors.h"
#include "support/text.h"

#include <anechoic/absorbers/layer_surface.h>

#include <map>
#include <memory>
#include <optional>
#include <tuple>
#include <vector>

namespace anechoic
{
template <int dim>
using Points = std::vector<SmallVector<dim>>;

/// A polynomial image of the unit cell, by its values at the Gauss-Lobatto nodes.
template <int dim>
struct Shape
{
  int degree;
  Points<dim> nodes;
};

/// The reference coordinates of a tensor-product grid.
template <int dim>
using Coordinates = std::array<std::vector<double>, std::size_t{dim}>;

template <int dim>
Coordinates<dim> lobatto_coordinates(int degree);

/// The values of a @p field over the shape of @p cell, on a grid in that cell. A grown cell has the
/// values of the points that it stands on.
template <int dim>
Points<dim> values_on_grid(const Shape<dim> &field, const CellMap<dim> &cell,
                           const Coordinates<dim> &coordinates);

template <int dim>
struct BoundingBox
{
  SmallVector<dim> lower;
  SmallVector<dim> upper;

  explicit BoundingBox(const Points<dim> &points);
  double diameter() const { return norm(upper - lower); }
  double longest_edge() const;

  /// Distances below this are taken for rounding in the coordinates.
  double tolerance() const { return 1e-9 * diameter() + 1e-14 * (norm(lower) + norm(upper)); }
};

/// The rows of the determinant times the inverse, for a Jacobian given by its columns: the
/// normals of the coordinate surfaces, scaled by their area.
template <int dim>
SmallMatrix<dim> area_normals(const SmallMatrix<dim> &tangents);

template <int dim>
double determinant(const SmallMatrix<dim> &tangents)
{
  return dot(tangents[0], area_normals<dim>(tangents)[0]);
}

template <int dim>
BadValue inverted_cell(const SmallVector<dim> &centre)
{
  return BadValue{"the cell at " + point_text(centre) +
                  " is inverted. Mesh again with smaller or less curved cells there."};
}

/// The size of the angle with this sine.
inline double degrees_of(double sine)
{
  return std::asin(std::min(std::abs(sine), 1.)) * 180 / M_PI;
}

/// The reference coordinates of the centre of @p face.
template <int dim>
SmallVector<dim> face_centre(int face)
{
  SmallVector<dim> centre;
  for (int a = 0; a < dim; ++a)
    centre[a] = a == face / 2 ? face % 2 : 0.5;
  return centre;
}

/// The directions in which a swept layer leaves its side, at the Gauss-Lobatto nodes of its faces.
template <int dim>
struct SideRays
{
  int degree = 1;
  Points<dim> points;
  Points<dim> directions; ///< Each reaches a depth of 1.
};

/// A point of a layer.
template <int dim>
struct RayPoint
{
  double depth;
  SmallVector<dim> direction; ///< The change of the position for a unit of depth.
};

class NearestPoints;

/// Turns cell maps into positions.
template <int dim>
class Geometry
{
public:
  /// Returns the map of the whole shape.
  CellMap<dim> add_shape(Shape<dim> shape);

  /// Axes extruded from @p side will end @p width behind its @p surface.
  void add_extrusion(int side, const LayerSurface<dim> &surface, double width);

  /// The same along the @p rays. Pass each cell that is swept to aim() before any other function.
  void add_sweep(int side, std::shared_ptr<const SideRays<dim>> rays, double width);
  void aim(const CellMap<dim> &cell);

  /// At the nodes of a cell that is swept out from @p side. The depth counts from the side.
  std::vector<RayPoint<dim>> ray_points(const CellMap<dim> &cell, int side, int degree) const;

  int degree(const CellMap<dim> &cell) const;

  SmallVector<dim> point(const CellMap<dim> &cell, const SmallVector<dim> &reference) const;
  SmallVector<dim> centre(const CellMap<dim> &cell) const;

  /// The Gauss-Lobatto nodes of this degree; degree 1 gives the corners.
  Points<dim> nodes(const CellMap<dim> &cell, int degree) const;
  Points<dim> face_nodes(const CellMap<dim> &cell, int face, int degree) const;

  /// The columns of the Jacobian.
  SmallMatrix<dim> tangents(const CellMap<dim> &cell, const SmallVector<dim> &reference) const;
  SmallVector<dim> outward_normal(const CellMap<dim> &cell, int face,
                                  const SmallVector<dim> &reference) const;

  /// If the cell is a box along the coordinate axes, the renumbering that makes its axes those.
  std::optional<Reorientation<dim>> cartesian_orientation(const CellMap<dim> &cell) const;

private:
  struct Extrusion
  {
    LayerSurface<dim> surface;
    double width;
  };

  struct Sweep
  {
    std::shared_ptr<const SideRays<dim>> rays;
    std::shared_ptr<const NearestPoints> search;
    double width;
  };

  /// A side, a shape, and for each axis of the shape the end that is extruded, or -1.
  using Stack = std::tuple<int, int, std::array<int, dim>>;
  static Stack stack_of(const CellMap<dim> &cell, int side);

  Points<dim> grid(const CellMap<dim> &cell, const Coordinates<dim> &coordinates) const;

  std::vector<Shape<dim>> shapes;
  std::map<int, Extrusion> extrusions;
  std::map<int, Sweep> sweeps;
  /// The directions of each stack of swept cells, as a field over the shape that it stands on.
  std::map<Stack, Shape<dim>> directions;
};
} // namespace anechoic
