#pragma once

#include <deal.II/lac/full_matrix.h>

#include <Eigen/Core>

/// @file
/// Eigen stays out of the public headers: its alignment depends on each user's compiler flags.

namespace anechoic
{
using RowMajorMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

inline Eigen::MatrixXd to_eigen(const dealii::FullMatrix<double> &matrix)
{
  return Eigen::Map<const RowMajorMatrix>(&matrix(0, 0), static_cast<Eigen::Index>(matrix.m()),
                                          static_cast<Eigen::Index>(matrix.n()));
}

inline dealii::FullMatrix<double> to_full_matrix(const RowMajorMatrix &matrix)
{
  return {static_cast<std::size_t>(matrix.rows()), static_cast<std::size_t>(matrix.cols()),
          matrix.data()};
}

/// Scales the unknowns so that rows and columns are of like size, and returns the scales. In SI
/// units the entries for water span twelve decades.
Eigen::VectorXd balance(Eigen::MatrixXd &matrix);

Eigen::VectorXcd balanced_eigenvalues(Eigen::MatrixXd matrix);
} // namespace anechoic
