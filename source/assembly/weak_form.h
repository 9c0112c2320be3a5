#pragma once

#include <deal.II/lac/full_matrix.h>

#include <tuple>
#include <utility>
#include <vector>

namespace anechoic
{
/// In place of an axis: the function itself, and no derivative.
constexpr int no_axis = -1;

/// In place of a number of integrals: the rate of change.
constexpr int time_derivative = -1;

/// One product in the weak form of a layer: a test function or its derivative, times Z_m or its
/// derivative. Z_0 is the deviation q, and dZ_m/dt + alpha Z_m = Z_(m-1).
struct Product
{
  int integrals = 0; ///< m
  int trial_axis = no_axis;
  int test_axis = no_axis;
  /// Whether it is multiplied by 1 / S - 1, for the PML's stretch S along the test axis. That is no
  /// polynomial in the integrals, so it has a memory at each quadrature point.
  bool is_filtered = false;
  unsigned int row = 0;
  unsigned int column = 0;

  /// Products of one field are neighbours in this order.
  bool operator<(const Product &other) const
  {
    return std::tie(column, integrals, trial_axis, test_axis, is_filtered, row) <
           std::tie(other.column, other.integrals, other.trial_axis, other.test_axis,
                    other.is_filtered, other.row);
  }
};

/// The terms that layers or a condition add at one point, with their coefficients.
struct WeakForm
{
  void add(double weight, Product product, unsigned int row, unsigned int column)
  {
    product.row = row;
    product.column = column;
    if (weight != 0)
      terms.emplace_back(product, weight);
  }

  void add(double weight, const Product &product, const dealii::FullMatrix<double> &matrix)
  {
    for (unsigned int row = 0; row < matrix.m() && weight != 0; ++row)
      for (unsigned int column = 0; column < matrix.n(); ++column)
        add(weight * matrix(row, column), product, row, column);
  }

  std::vector<std::pair<Product, double>> terms;
};
} // namespace anechoic
