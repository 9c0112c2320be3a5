#pragma once

#include "mesh/cell_map.h"
#include "support/errors.h"
#include "support/text.h"

#include <anechoic/absorbers/layer_surface.h>

#include <map>
#include <optional>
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

/// Turns cell maps into positions.
template <int dim>
class Geometry
{
public:
  /// Returns the map of the whole shape.
  CellMap<dim> add_shape(Shape<dim> shape);

  /// Axes extruded from @p side will end @p width behind its @p surface.
  void add_extrusion(int side, const LayerSurface<dim> &surface, double width);

  int degree(const CellMap<dim> &cell) const { return shapes[cell.shape].degree; }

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

  Points<dim> grid(const CellMap<dim> &cell,
                   const std::array<std::vector<double>, dim> &coordinates) const;

  std::vector<Shape<dim>> shapes;
  std::map<int, Extrusion> extrusions;
};
} // namespace anechoic
