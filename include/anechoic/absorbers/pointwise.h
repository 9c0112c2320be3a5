#pragma once

#include <anechoic/absorbers/system_terms.h>
#include <anechoic/equations/small_vector.h>

#include <array>
#include <stdexcept>

/// @file
/// The boundary conditions and layers of any HyperbolicSystem, evaluated at one point, for
/// matrix-free codes. A State holds the deviation from the reference state. It may be any vector of
/// n entries that supports operator[], operator+= and multiplication by the type of its entries,
/// such as Tensor<1, n, VectorizedArray<double>>.

namespace anechoic
{
/// A constant n by n matrix for use in a matrix-free kernel. It can hold a flux Jacobian, the
/// result of condition_matrix() or simple_layer_matrix(), or a matrix of a PerturbativeLayer.
template <int n>
class PointwiseMatrix
{
public:
  PointwiseMatrix() = default;

  /// Copies @p matrix. Throws std::invalid_argument unless it has n rows and n columns.
  explicit PointwiseMatrix(const dealii::FullMatrix<double> &matrix)
  {
    if (matrix.m() != n || matrix.n() != n)
      throw std::invalid_argument(
          "PointwiseMatrix: the matrix must be n by n. Set n to the number of unknowns.");
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        entries[i][j] = matrix(i, j);
  }

  template <typename State>
  State operator*(const State &q) const
  {
    return times(q);
  }

  /// Multiplies a SmallVector. Without this overload, the product would be ambiguous with that of a
  /// scalar factor and a SmallVector.
  template <typename Number>
  SmallVector<n, Number> operator*(const SmallVector<n, Number> &q) const
  {
    return times(q);
  }

private:
  template <typename State>
  State times(const State &q) const
  {
    State product = q;
    for (int i = 0; i < n; ++i)
    {
      product[i] = entries[i][0] * q[0];
      for (int j = 1; j < n; ++j)
        product[i] += entries[i][j] * q[j];
    }
    return product;
  }

  std::array<std::array<double, n>, n> entries{};
};

/// The PML for layers normal to the coordinate axes, in conservation form and without diffusion. In
/// addition to the state q = Z_0, the solver advances the memory variables Z_1 to Z_dim, which are
/// zero initially and have no flux:
///
///     C dq/dt + sum_d d/dx_d (A_d flux_state(d)) + source() = 0,      dZ_m/dt = memory_rate(m).
///
/// On a face normal to axis d, pass flux_state(d) to the numerical flux or the boundary condition.
/// Where all damping rates are zero, these equations reduce to the original ones. The mean flow
/// must be parallel to an axis.
template <int dim, int n>
class PointwisePml
{
public:
  /// The state Z_0 = q, followed by the memory variables Z_1 to Z_dim.
  template <typename State>
  using Fields = std::array<State, dim + 1>;

  /// The @p frequency_shift is in 1 / time. Throws std::invalid_argument if it is negative, or if
  /// the mean flow is oblique to the axes.
  PointwisePml(const HyperbolicSystem<dim> &system, double frequency_shift)
      : mass(system.mass()), alpha(frequency_shift)
  {
    if (!(frequency_shift >= 0))
      throw std::invalid_argument("PointwisePml: the frequency shift must not be negative.");
    const dealii::Tensor<1, dim> shifts = pml_time_shifts(system);
    for (int d = 0; d < dim; ++d)
    {
      dealii::FullMatrix<double> matrix = system.jacobian(d);
      shifted_jacobians[d] = PointwiseMatrix<n>(matrix *= shifts[d]);
    }
  }

  /// Returns the state at which to evaluate the flux along @p axis. The argument @p sigma holds the
  /// damping rate along each axis, for example as a Tensor<1, dim, Number>.
  template <typename Rates, typename State>
  State flux_state(int axis, const Rates &sigma, const Fields<State> &z) const
  {
    return stretched(sigma, z, axis)[0];
  }

  /// Returns the term without derivatives that the PML adds to the left side of the equations.
  template <typename Rates, typename State>
  State source(const Rates &sigma, const Fields<State> &z) const
  {
    // Entry m is the time derivative of Z_(m + 1).
    Fields<State> rates = z;
    for (int m = 0; m < dim; ++m)
      rates[m] = memory_rate(m + 1, z);
    State shifted = PointwiseMatrix<n>() * z[0];
    State growth = shifted;
    Fields<State> partly = rates;
    for (int d = 0; d < dim; ++d)
    {
      shifted += sigma[d] * (shifted_jacobians[d] * stretched(sigma, rates, d)[0]);
      growth += sigma[d] * partly[0];
      stretch(partly, sigma[d]);
    }
    return shifted += mass * growth;
  }

  /// Returns the time derivative of the memory variable Z_m, for @p m from 1 to dim.
  template <typename State>
  State memory_rate(int m, const Fields<State> &z) const
  {
    State rate = z[m - 1];
    for (int i = 0; i < n; ++i)
      rate[i] -= alpha * z[m][i];
    return rate;
  }

private:
  /// Multiplies the fields by 1 + sigma / (s + alpha). Each call leaves one valid entry fewer at
  /// the end of @p z.
  template <typename State, typename Number>
  static void stretch(Fields<State> &z, const Number &sigma)
  {
    for (int m = 0; m < dim; ++m)
      z[m] += sigma * z[m + 1];
  }

  template <typename Rates, typename State>
  static Fields<State> stretched(const Rates &sigma, Fields<State> z, int except_axis)
  {
    for (int d = 0; d < dim; ++d)
      if (d != except_axis)
        stretch(z, sigma[d]);
    return z;
  }

  PointwiseMatrix<n> mass;
  std::array<PointwiseMatrix<n>, dim> shifted_jacobians;
  double alpha;
};
} // namespace anechoic
