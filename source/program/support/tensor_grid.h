#pragma once

#include "support/lobatto.h"

#include <anechoic/equations/small_vector.h>

#include <array>
#include <vector>

/// @file
/// Values on tensor-product grids, stored with the first index running fastest.

namespace anechoic
{
constexpr int power(int base, int exponent)
{
  return exponent == 0 ? 1 : base * power(base, exponent - 1);
}

/// The index along @p axis of @p node, in a grid of @p n nodes each way.
constexpr int grid_index(int node, int axis, int n)
{
  return node / power(n, axis) % n;
}

/// The node at which line number @p line along @p axis begins. Lines are numbered like the nodes
/// of the face that they start from.
constexpr int line_start(int line, int axis, int n)
{
  const int stride = power(n, axis);
  return line % stride + line / stride * stride * n;
}

/// The node of a cell that is node @p i of @p face. Face 2 a is the lower end of axis a, and face
/// 2 a + 1 the upper.
constexpr int face_node(int face, int i, int n)
{
  return line_start(i, face / 2, n) + face % 2 * (n - 1) * power(n, face / 2);
}

/// Evaluates the polynomial with @p values at the nodes of @p basis on the grid of @p points.
template <std::size_t dim, typename Value>
std::vector<Value> interpolate(const LobattoBasis &basis, std::vector<Value> values,
                               const std::array<std::vector<double>, dim> &points)
{
  const std::size_t n = basis.size();
  std::size_t stride = 1;
  for (const std::vector<double> &axis_points : points)
  {
    const std::size_t m = axis_points.size();
    const std::size_t blocks = values.size() / (stride * n);
    std::vector<Value> result(stride * m * blocks);
    for (std::size_t i = 0; i < m; ++i)
      for (std::size_t j = 0; j < n; ++j)
      {
        const double weight = basis.value(static_cast<int>(j), axis_points[i]);
        for (std::size_t block = 0; block < blocks; ++block)
          for (std::size_t k = 0; k < stride; ++k)
            result[(block * m + i) * stride + k] += weight * values[(block * n + j) * stride + k];
      }
    values = std::move(result);
    stride *= m;
  }
  return values;
}

/// The same at one point.
template <int dim, typename Value>
Value value_at(const LobattoBasis &basis, const std::vector<Value> &values,
               const SmallVector<dim> &reference)
{
  std::array<std::vector<double>, dim> point;
  for (int a = 0; a < dim; ++a)
    point[a] = {reference[a]};
  return interpolate(basis, values, point)[0];
}

/// The derivative along @p axis, at the nodes, of the polynomial with @p values there.
template <typename Value>
std::vector<Value> differentiate(const LobattoBasis &basis, const std::vector<Value> &values,
                                 int axis)
{
  const int n = basis.size();
  const int stride = power(n, axis);
  std::vector<Value> result(values.size());
  for (int line = 0; line < static_cast<int>(values.size()) / n; ++line)
  {
    const int start = line_start(line, axis, n);
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        result[start + i * stride] += basis.derivative[i * n + j] * values[start + j * stride];
  }
  return result;
}
} // namespace anechoic
