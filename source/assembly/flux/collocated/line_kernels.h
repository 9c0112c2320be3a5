#pragma once

#include <deal.II/base/vectorization.h>

#include <array>
#include <vector>

/// @file
/// Operations along one axis of a cell's nodes, for one cell in each SIMD lane. An array holds one
/// component after the other, and within one the first axis runs fastest.

namespace anechoic::collocated
{
using Lanes = dealii::VectorizedArray<double>;

constexpr unsigned int most_line_nodes = 9;

/// The matrices along one axis, row by row.
struct LineMatrices
{
  std::vector<double> to_nodes;   ///< from the element's coefficients to the values at the nodes
  std::vector<double> from_tests; ///< its transpose
  std::vector<double> from_nodes; ///< its inverse
  /// The integral of each Lagrange polynomial's slope times a nodal function.
  std::vector<double> weak_slopes;
  std::array<std::vector<double>, 2> ends; ///< the Lagrange polynomials at 0 and at 1
  bool is_nodal = false;                   ///< whether the first three are the identity
};

/// The kernels for one axis and one number of nodes. They run over @p n_blocks blocks, each of
/// which has the nodes along the axis and along those before it.
struct LineKernels
{
  LineKernels(unsigned int n_nodes, unsigned int axis);

  /// In place.
  void (*transform)(const double *matrix, std::size_t n_blocks, Lanes *values);

  /// Adds the weak derivative of the flux to the residual, and writes for each end half the sum of
  /// the outward flux and the penalty. The penalty may be null.
  void (*differentiate)(const LineMatrices &line, std::size_t n_blocks, const Lanes *flux,
                        const Lanes *penalty, Lanes *residual, Lanes *lower, Lanes *upper);

  /// Subtracts the numerical fluxes at both ends from the residual.
  void (*lift)(const LineMatrices &line, std::size_t n_blocks, const Lanes *lower,
               const Lanes *upper, Lanes *residual);
};
} // namespace anechoic::collocated
