#include "time_triangle.h"

#include <Eigen/Eigenvalues>

namespace anechoic
{
TimeTriangle::TimeTriangle(const SbpOperator &in_time)
{
  const std::vector<double> &weights = in_time.weights();
  Eigen::MatrixXcd derivative = Eigen::MatrixXcd::Zero(in_time.size(), in_time.size());
  derivative(0, 0) = 1 / weights[0];
  for (const auto &[row, column, value] : in_time.q())
    derivative(row, column) += value / weights[row];
  const Eigen::ComplexSchur<Eigen::MatrixXcd> schur(derivative);
  triangle = schur.matrixT();
  basis = schur.matrixU();
  from_start = basis.row(0).adjoint() / weights[0];
}
} // namespace anechoic
