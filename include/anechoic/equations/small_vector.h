#pragma once

#include <array>
#include <cmath>
#include <type_traits>

namespace anechoic
{
/// A vector of fixed size. Number may be any scalar or SIMD type with arithmetic operators,
/// including types that dealii::Tensor does not support.
template <int size, typename Number = double>
struct SmallVector
{
  std::array<Number, size> entries{};

  constexpr Number &operator[](int i) { return entries[i]; }
  constexpr const Number &operator[](int i) const { return entries[i]; }

  constexpr SmallVector &operator+=(const SmallVector &other)
  {
    for (int i = 0; i < size; ++i)
      entries[i] += other[i];
    return *this;
  }

  constexpr SmallVector &operator-=(const SmallVector &other)
  {
    for (int i = 0; i < size; ++i)
      entries[i] -= other[i];
    return *this;
  }

  friend constexpr SmallVector operator+(SmallVector a, const SmallVector &b) { return a += b; }
  friend constexpr SmallVector operator-(SmallVector a, const SmallVector &b) { return a -= b; }
  friend constexpr SmallVector operator-(const SmallVector &a) { return SmallVector{} - a; }
};

/// Enables an overload for a dealii::Point or Tensor<1, dim>, without including deal.II's headers.
template <typename Tensor>
using IfTensor = std::enable_if_t<Tensor::rank == 1>;

/// Copies a dealii::Point or Tensor<1, dim> into a SmallVector.
template <typename Tensor, typename = IfTensor<Tensor>>
constexpr auto small_vector(const Tensor &tensor)
{
  SmallVector<Tensor::dimension, std::decay_t<decltype(tensor[0])>> copy;
  for (int d = 0; d < static_cast<int>(Tensor::dimension); ++d)
    copy[d] = tensor[d];
  return copy;
}

template <int size, typename Factor, typename Number>
constexpr auto operator*(const Factor &factor, const SmallVector<size, Number> &v)
{
  SmallVector<size, decltype(factor * v[0])> product;
  for (int i = 0; i < size; ++i)
    product[i] = factor * v[i];
  return product;
}

/// Returns the scalar product over the entries of @p a. The vector @p b may be longer, so that the
/// product of a normal with an AcousticState gives the normal velocity.
template <int size, int other_size, typename A, typename B>
constexpr auto dot(const SmallVector<size, A> &a, const SmallVector<other_size, B> &b)
{
  static_assert(size <= other_size);
  auto sum = a[0] * b[0];
  for (int i = 1; i < size; ++i)
    sum += a[i] * b[i];
  return sum;
}

template <int size>
double norm(const SmallVector<size> &v)
{
  return std::sqrt(dot(v, v));
}

template <int size>
SmallVector<size> normalized(const SmallVector<size> &v)
{
  return (1 / norm(v)) * v;
}

template <int size>
constexpr SmallVector<size> unit_vector(int direction)
{
  SmallVector<size> v;
  v[direction] = 1;
  return v;
}

template <typename Number>
constexpr SmallVector<3, Number> cross(const SmallVector<3, Number> &a,
                                       const SmallVector<3, Number> &b)
{
  return {{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]}};
}

/// A square matrix, stored as an array of its rows.
template <int size>
using SmallMatrix = std::array<SmallVector<size>, size>;

/// Returns the matrix of a linear @p map on SmallVector<size>, such as a flux or a projector.
template <int size, typename LinearMap>
SmallMatrix<size> matrix_of(const LinearMap &map)
{
  SmallMatrix<size> matrix;
  for (int column = 0; column < size; ++column)
  {
    const SmallVector<size> image = map(unit_vector<size>(column));
    for (int row = 0; row < size; ++row)
      matrix[row][column] = image[row];
  }
  return matrix;
}

/// Returns a right-handed orthonormal frame whose first vector is the unit vector @p normal.
template <int dim>
SmallMatrix<dim> frame_from_normal(const SmallVector<dim> &normal)
{
  SmallMatrix<dim> frame;
  frame[0] = normal;
  if constexpr (dim == 2)
    frame[1] = {{-normal[1], normal[0]}};
  if constexpr (dim == 3)
  {
    // With the axis furthest from the normal, the cross product has a length of at least sqrt(2/3).
    int axis = 0;
    for (int d = 1; d < 3; ++d)
      if (std::abs(normal[d]) < std::abs(normal[axis]))
        axis = d;
    frame[1] = normalized(cross(unit_vector<3>(axis), normal));
    frame[2] = cross(normal, frame[1]);
  }
  return frame;
}
} // namespace anechoic
