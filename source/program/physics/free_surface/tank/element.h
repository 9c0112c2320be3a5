#pragma once

#include "support/tensor_grid.h"

/// @file
/// Quadratic polynomials on the unit cell, by their values at its Gauss points or at its nodes,
/// which are the Gauss-Lobatto points.

namespace anechoic::wave_tank
{
template <int dim>
constexpr int n_points = power(3, dim);

template <int dim>
constexpr int n_lines = power(3, dim - 1);

template <int dim, typename Value = double>
using AtPoints = std::array<Value, n_points<dim>>;

using LinePoints = std::array<double, 3>;
constexpr LinePoints gauss_points{0.1127016653792583, 0.5, 0.8872983346207417};
constexpr LinePoints gauss_weights{5. / 18, 8. / 18, 5. / 18};
constexpr LinePoints line_nodes{0, 0.5, 1};

/// The three Lagrange polynomials on @p points at @p x, or their slopes.
constexpr SmallVector<3> lagrange(const LinePoints &points, double x, bool slopes = false)
{
  SmallVector<3> values;
  for (int i = 0; i < 3; ++i)
  {
    const double a = points[(i + 1) % 3];
    const double b = points[(i + 2) % 3];
    values[i] = (slopes ? 2 * x - a - b : (x - a) * (x - b)) / ((points[i] - a) * (points[i] - b));
  }
  return values;
}

constexpr SmallMatrix<3> line_matrix(const LinePoints &from, const LinePoints &to,
                                     bool slopes = false)
{
  return {lagrange(from, to[0], slopes), lagrange(from, to[1], slopes),
          lagrange(from, to[2], slopes)};
}

constexpr SmallMatrix<3> nodes_to_points = line_matrix(line_nodes, gauss_points);
constexpr SmallMatrix<3> points_to_nodes = line_matrix(gauss_points, line_nodes);
constexpr SmallMatrix<3> point_slopes = line_matrix(gauss_points, gauss_points, true);

/// Applies @p matrix, or its transpose, to each line along @p axis.
template <bool transposed = false, typename Value, std::size_t size>
std::array<Value, size> along(int axis, const SmallMatrix<3> &matrix,
                              const std::array<Value, size> &values)
{
  const int stride = std::array{1, 3, 9}[axis];
  std::array<Value, size> result;
#pragma GCC unroll 27
  for (int entry = 0; entry < static_cast<int>(size); ++entry)
  {
    const int i = entry / stride % 3;
    const auto term = [&](int j)
    { return (transposed ? matrix[j][i] : matrix[i][j]) * values[entry + (j - i) * stride]; };
    result[entry] = term(0) + term(1) + term(2);
  }
  return result;
}

/// The same along the first @p n_axes.
template <int n_axes, bool transposed = false, typename Values>
Values transform(const SmallMatrix<3> &matrix, const Values &values)
{
  if constexpr (n_axes == 1)
    return along<transposed>(0, matrix, values);
  else
    return along<transposed>(n_axes - 1, matrix, transform<n_axes - 1, transposed>(matrix, values));
}

/// The quadrature weight of a Gauss point on the unit cell, or on a face with @p n_axes axes.
constexpr double unit_weight(int point, int n_axes)
{
  return n_axes == 0 ? 1 : gauss_weights[point % 3] * unit_weight(point / 3, n_axes - 1);
}

/// Three Gauss points in a row, which begins at a face of their cell.
struct Line
{
  std::size_t point(int i) const { return first + i * stride; }

  /// The value on that face.
  template <typename Field>
  auto trace(const Field &field) const
  {
    const SmallVector<3> &weights = points_to_nodes[0];
    return weights[0] * field[point(0)] + weights[1] * field[point(1)] +
           weights[2] * field[point(2)];
  }

  /// Adds what an outward @p flux through that face makes of a divergence in the unit cell.
  template <typename Value, typename Field>
  void lift(const Value &flux, Field &result) const
  {
    for (int i = 0; i < 3; ++i)
      result[point(i)] += (points_to_nodes[0][i] / gauss_weights[i]) * flux;
  }

  int first;
  int stride;
};

/// The line with this number that begins at @p face, in a cell whose points begin at @p offset.
constexpr Line line_from(int face, int number, int offset = 0)
{
  return {offset + face_node(face, number, 3), (1 - 2 * (face % 2)) * power(3, face / 2)};
}

/// A function at the Gauss points, with its slopes along the cell's own axes; or what multiplies
/// these in a weak form.
template <int dim>
struct Jet
{
  [[gnu::flatten]] static Jet of_nodes(const AtPoints<dim> &nodal)
  {
    const AtPoints<dim> at_points = transform<dim>(nodes_to_points, nodal);
    Jet jet;
#pragma GCC unroll 27
    for (int q = 0; q < n_points<dim>; ++q)
      jet.values[q] = at_points[q];
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; ++axis)
    {
      const AtPoints<dim> slope = along(axis, point_slopes, at_points);
      // Entry by entry: a wide copy of values that were just stored one by one stalls.
#pragma GCC unroll 27
      for (int q = 0; q < n_points<dim>; ++q)
        jet.slopes[axis][q] = slope[q];
    }
    return jet;
  }

  /// The transpose of that.
  [[gnu::flatten]] AtPoints<dim> tested() const
  {
    AtPoints<dim> sum = values;
#pragma GCC unroll 3
    for (int axis = 0; axis < dim; ++axis)
    {
      const AtPoints<dim> share = along<true>(axis, point_slopes, slopes[axis]);
      for (int q = 0; q < n_points<dim>; ++q)
        sum[q] += share[q];
    }
    return transform<dim, true>(nodes_to_points, sum);
  }

  SmallVector<dim> slope_at(int q) const
  {
    SmallVector<dim> slope;
    for (int axis = 0; axis < dim; ++axis)
      slope[axis] = slopes[axis][q];
    return slope;
  }

  AtPoints<dim> values;
  std::array<AtPoints<dim>, dim> slopes;
};
} // namespace anechoic::wave_tank
