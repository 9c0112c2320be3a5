#pragma once

#include <cstddef>
#include <vector>

namespace anechoic
{
/// Of a sparse matrix. Entries at one place add up.
struct MatrixEntry
{
  int row;
  int column;
  double value;
};

/// One term of a sum over nodes.
struct NodeWeight
{
  std::size_t node;
  double weight;
};

/// A first derivative D = P^-1 Q on a line of nodes that sums by parts: P is diagonal and positive,
/// and Q + Q^T = diag(-1, 0, ..., 0, 1), or zero if the line is periodic. It serves in space and in
/// time. Arguments that make no sense throw std::invalid_argument.
class SbpOperator
{
public:
  /// Of @p order 2, 4, 6 or 8 in the interior, and half of that near the ends.
  static SbpOperator finite_difference(int order, int n_intervals, double start, double end);
  static int least_intervals(int order);

  /// The interior stencil all the way round. The node at @p end is left out.
  static SbpOperator periodic_finite_difference(int order, int n_intervals, double start,
                                                double end);

  /// Continuous elements on Gauss-Lobatto nodes, which are also the quadrature points.
  static SbpOperator lobatto(int degree, int n_elements, double start, double end);

  /// Periodic by a central penalty between the two ends, which both keep their node.
  [[nodiscard]] SbpOperator with_joined_ends() const;

  /// Finite differences with one-sided stencils of the interior order. They no longer sum by parts,
  /// and are stable only with uniform_order_penalty().
  [[nodiscard]] SbpOperator with_uniform_order() const;

  int size() const { return static_cast<int>(positions.size()); }
  double length() const { return line_length; }
  bool has_ends() const { return !is_periodic; }
  const std::vector<double> &nodes() const { return positions; }
  const std::vector<double> &weights() const { return norm; } ///< P
  const std::vector<MatrixEntry> &q() const { return entries; }

  /// Adds @p factor times D @p values to @p result, for @p n_lines lines that lie interleaved.
  void add_derivative(double factor, const double *values, double *result,
                      std::size_t n_lines = 1) const;
  std::vector<double> derivative(const std::vector<double> &values) const;

  /// The value at @p x, to the operator's own order, as a sum over nodes.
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
  int element_degree = 0; ///< zero for finite differences

  /// Away from the ends, Q is this antisymmetric stencil. The other rows are kept as those of D.
  std::vector<double> stencil;
  int n_end_rows = 0;
  std::vector<MatrixEntry> end_rows;
};
} // namespace anechoic
