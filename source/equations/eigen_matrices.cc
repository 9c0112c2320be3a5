#include "eigen_matrices.h"

#include <Eigen/Eigenvalues>

#include <stdexcept>

namespace anechoic
{
Eigen::VectorXd balance(Eigen::MatrixXd &matrix)
{
  Eigen::VectorXd scales = Eigen::VectorXd::Ones(matrix.rows());
  for (int sweep = 0; sweep < 10; ++sweep)
    for (Eigen::Index i = 0; i < matrix.rows(); ++i)
    {
      const double diagonal = std::abs(matrix(i, i));
      const double row = matrix.row(i).lpNorm<1>() - diagonal;
      const double column = matrix.col(i).lpNorm<1>() - diagonal;
      if (std::min(row, column) <= 1e-14 * diagonal)
        continue;
      const double factor = std::sqrt(row / column);
      matrix.col(i) *= factor;
      matrix.row(i) /= factor;
      scales[i] *= factor;
    }
  return scales;
}

Eigen::VectorXcd balanced_eigenvalues(Eigen::MatrixXd matrix)
{
  balance(matrix);
  const Eigen::EigenSolver<Eigen::MatrixXd> solver(matrix, /* computeEigenvectors = */ false);
  if (solver.info() != Eigen::Success)
    throw std::runtime_error("The eigenvalues of a system's matrix did not converge.");
  return solver.eigenvalues();
}
} // namespace anechoic
