#pragma once

#include <algorithm>
#include <array>
#include <utility>

/// @file
/// Cells are the unit square or cube. Corner c has bit a set at the upper end of axis a, and face
/// 2 a + e lies at end e of axis a, as in deal.II.

namespace anechoic
{
constexpr int no_side = -1;

/// What one axis of a cell runs along: part of an axis of its shape or, in a layer, the direction
/// in which a side was extruded from the shape's coordinate `base`.
struct CellAxis
{
  int shape_axis = 0;
  int side = no_side;
  double from = 0;
  double to = 1;
  double base = 0;

  double at(double x) const { return (1 - x) * from + x * to; }

  /// Part @p i of @p n equal parts.
  CellAxis part(int i, int n) const
  {
    return {shape_axis, side, at(1. * i / n), at((i + 1.) / n), base};
  }
};

/// A renumbering of a cell: new axis a is old axis `axis[a]`, reversed if `reversed[a]`.
template <int dim>
struct Reorientation
{
  std::array<int, dim> axis{};
  std::array<bool, dim> reversed{};

  Reorientation()
  {
    for (int a = 0; a < dim; ++a)
      axis[a] = a;
  }

  bool is_identity() const
  {
    return axis == Reorientation().axis && reversed == Reorientation().reversed;
  }

  int old_face(int face) const { return 2 * axis[face / 2] + (face % 2 ^ reversed[face / 2]); }

  int new_face(int old) const
  {
    int face = 0;
    while (old_face(face) != old)
      ++face;
    return face;
  }

  int old_corner(int corner) const
  {
    int old = 0;
    for (int a = 0; a < dim; ++a)
      old |= ((corner >> a & 1) ^ reversed[a]) << axis[a];
    return old;
  }
};

/// Where a cell lies, as a part of one of the mesh's shapes. Refining and extruding only change
/// these few numbers, so curved cells stay exact and cost no memory.
template <int dim>
struct CellMap
{
  int shape = 0;
  std::array<CellAxis, dim> axes;

  explicit CellMap(int whole_shape = 0) : shape(whole_shape)
  {
    for (int a = 0; a < dim; ++a)
      axes[a].shape_axis = a;
  }

  bool is_grown() const
  {
    return std::any_of(axes.begin(), axes.end(),
                       [](const CellAxis &axis) { return axis.side != no_side; });
  }

  /// The flat cell of the points on the region's boundary that a grown cell stands on. Any other
  /// cell is its own foot.
  CellMap foot() const
  {
    CellMap result = *this;
    for (CellAxis &axis : result.axes)
      if (axis.side != no_side)
        axis = {axis.shape_axis, no_side, axis.base, axis.base};
    return result;
  }

  /// The half-sized cell at @p corner.
  CellMap child(int corner) const
  {
    CellMap result = *this;
    for (int a = 0; a < dim; ++a)
      result.axes[a] = axes[a].part(corner >> a & 1, 2);
    return result;
  }

  CellMap reoriented(const Reorientation<dim> &turn) const
  {
    CellMap result = *this;
    for (int a = 0; a < dim; ++a)
    {
      result.axes[a] = axes[turn.axis[a]];
      if (turn.reversed[a])
        std::swap(result.axes[a].from, result.axes[a].to);
    }
    return result;
  }
};
} // namespace anechoic
