#pragma once

#include <cstddef>
#include <vector>

namespace anechoic
{
/// An entry of a sparse matrix. Entries with the same row and column are summed.
struct MatrixEntry
{
  int row;
  int column;
  double value;
};

/// One term of a weighted sum over nodes.
struct NodeWeight
{
  std::size_t node;
  double weight;
};

/// A summation-by-parts (SBP) operator D = P^-1 Q for the first derivative on a line of nodes. The
/// matrix P is diagonal and positive, and Q + Q^T = diag(-1, 0, ..., 0, 1), or zero if the line is
/// periodic. The operator can be used in space and in time. Invalid arguments cause a
/// std::invalid_argument.
class SbpOperator
{
public:
  /// Returns finite differences of @p order 2, 4, 6 or 8 in the interior, and of half that order
  /// near the ends.
  static SbpOperator finite_difference(int order, int n_intervals, double start, double end);

  /// Returns the smallest number of intervals that finite_difference() accepts for this @p order.
  static int least_intervals(int order);

  /// Returns periodic finite differences, which use the interior stencil at every node. The node at
  /// @p end is omitted.
  static SbpOperator periodic_finite_difference(int order, int n_intervals, double start,
                                                double end);

  /// Returns continuous elements on Gauss-Lobatto nodes, which are also the quadrature points.
  static SbpOperator lobatto(int degree, int n_elements, double start, double end);

  /// Returns this operator made periodic by a central penalty between its two ends. Both ends keep
  /// their nodes.
  [[nodiscard]] SbpOperator with_joined_ends() const;

  /// Returns these finite differences with one-sided stencils of the interior order near the ends.
  /// The result is not an SBP operator, and is stable only together with uniform_order_penalty().
  [[nodiscard]] SbpOperator with_uniform_order() const;

  int size() const { return static_cast<int>(positions.size()); }
  double length() const { return line_length; }
  bool has_ends() const { return !is_periodic; }
  const std::vector<double> &nodes() const { return positions; }
  const std::vector<double> &weights() const { return norm; } ///< The diagonal of P.
  const std::vector<MatrixEntry> &q() const { return entries; }

  /// Adds @p factor times D @p values to @p result. The arrays hold @p n_lines interleaved lines,
  /// with the index of the line running fastest.
  void add_derivative(double factor, const double *values, double *result,
                      std::size_t n_lines = 1) const;
  std::vector<double> derivative(const std::vector<double> &values) const;

  /// Returns the nodes and weights that interpolate the value at @p x, to the order of the
  /// operator.
  std::vector<NodeWeight> interpolation(double x) const;

private:
  SbpOperator() = default;
  static SbpOperator uniform_grid(int order, int n_nodes, int n_intervals, double start,
                                  double end);

  /// Replaces all rows within @p n_rows of either end by @p rows, and the others by the stencil.
  void close(int n_rows, std::vector<MatrixEntry> rows);

  std::vector<double> positions;
  std::vector<double> norm;
  std::vector<MatrixEntry> entries;
  double line_length = 0;
  bool is_periodic = false;
  int element_degree = 0; ///< The degree of the elements, or zero for finite differences.

  /// Away from the ends, Q is this antisymmetric stencil. The remaining rows are stored in
  /// end_rows, as rows of D.
  std::vector<double> stencil;
  int n_end_rows = 0;
  std::vector<MatrixEntry> end_rows;
};
} // namespace anechoic
