#pragma once

#include <anechoic/sbp/sbp_operator.h>

#include <Eigen/Core>

namespace anechoic
{
/// The time derivative of one block, with the penalty on its initial value, in the basis of its
/// Schur vectors. It is upper triangular there, so the levels can be solved one by one, from the
/// last. Unlike eigenvectors, this basis is well conditioned for long blocks too.
struct TimeTriangle
{
  explicit TimeTriangle(const SbpOperator &in_time);

  Eigen::Index n_levels() const { return triangle.rows(); }

  /// Takes the levels after @p level, which are solved, to the right side of its equations.
  /// @param unknowns a column for each level
  void eliminate_later(Eigen::Index level, Eigen::MatrixXcd &unknowns) const
  {
    const Eigen::Index later = n_levels() - 1 - level;
    unknowns.col(level) -= unknowns.rightCols(later) * triangle.row(level).tail(later).transpose();
  }

  /// A longer block is solved once, so keeping its factors would only cost memory.
  bool keeps_factors() const { return n_levels() <= 9; }

  Eigen::MatrixXcd triangle;
  Eigen::MatrixXcd basis;
  Eigen::VectorXcd from_start; ///< The weight of the initial value on the right side of each level.
};
} // namespace anechoic
