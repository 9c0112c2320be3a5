#pragma once

#include <anechoic/absorbers/system_terms.h>
#include <anechoic/equations/small_vector.h>

#include <array>
#include <stdexcept>

/// @file
/// The conditions and layers of any HyperbolicSystem at one point, for matrix-free codes. A State
/// is the deviation from the reference state: any vector of n entries with operator[], += and a
/// product with its entries' type, such as Tensor<1, n, VectorizedArray<double>>.

namespace anechoic
{
/// A constant matrix for use in a kernel: a Jacobian, condition_matrix(), simple_layer_matrix(), or
/// one of a PerturbativeLayer.
template <int n>
class PointwiseMatrix
{
public:
  PointwiseMatrix() = default;

  explicit PointwiseMatrix(const dealii::FullMatrix<double> &matrix)
  {
    if (matrix.m() != n || matrix.n() != n)
      throw std::invalid_argument("PointwiseMatrix: n must be the number of unknowns.");
    for (int i = 0; i < n; ++i)
      for (int j = 0; j < n; ++j)
        entries[i][j] = matrix(i, j);
  }

  template <typename State>
  State operator*(const State &q) const
  {
    return times(q);
  }

  /// Without this, SmallVector's product with any factor would fit as well.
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

/// The PML across the axes, in conservation form and without diffusion. Beside q = Z_0, the solver
/// advances Z_1 to Z_dim, which start as zero and have no flux:
///
///     C dq/dt + sum_d d/dx_d (A_d flux_state(d)) + source() = 0,      dZ_m/dt = memory_rate(m).
///
/// On a face across axis d, hand flux_state(d) to the numerical flux or the boundary condition.
/// Where all rates are zero, these are the plain equations. The mean flow must run along an axis.
template <int dim, int n>
class PointwisePml
{
public:
  template <typename State>
  using Fields = std::array<State, dim + 1>;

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

  /// @param sigma the damping rate along each axis, such as a Tensor<1, dim, Number>
  template <typename Rates, typename State>
  State flux_state(int axis, const Rates &sigma, const Fields<State> &z) const
  {
    return stretched(sigma, z, axis)[0];
  }

  template <typename Rates, typename State>
  State source(const Rates &sigma, const Fields<State> &z) const
  {
    // Entry m is the rate of Z_(m + 1).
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

  /// For @p m from 1 to dim.
  template <typename State>
  State memory_rate(int m, const Fields<State> &z) const
  {
    State rate = z[m - 1];
    for (int i = 0; i < n; ++i)
      rate[i] -= alpha * z[m][i];
    return rate;
  }

private:
  /// Multiplies by 1 + sigma / (s + alpha). The last valid entry is lost.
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
