#pragma once

#include <Eigen/Core>

#include <complex>
#include <stdexcept>
#include <vector>

// From LAPACK, since Eigen has no banded solver.
extern "C"
{
  void zgbtrf_(const int *, const int *, const int *, const int *, std::complex<double> *,
               const int *, int *, int *);
  void zgbtrs_(const char *, const int *, const int *, const int *, const int *,
               const std::complex<double> *, const int *, const int *, std::complex<double> *,
               const int *, int *, std::size_t);
}

namespace anechoic
{
class BandMatrix
{
public:
  BandMatrix(int n_rows, int half_width)
      : size(n_rows), reach(half_width), bands(Eigen::MatrixXcd::Zero(3 * reach + 1, size)),
        pivots(size)
  {
  }

  std::complex<double> &operator()(int row, int column)
  {
    return bands(2 * reach + row - column, column);
  }

  void factorize()
  {
    const int height = 3 * reach + 1;
    int status = 0;
    zgbtrf_(&size, &size, &reach, &reach, bands.data(), &height, pivots.data(), &status);
    if (status != 0)
      throw std::runtime_error("A banded matrix is singular.");
  }

  void solve(std::complex<double> *rhs) const
  {
    const int height = 3 * reach + 1;
    const int one = 1;
    int status = 0;
    zgbtrs_("N", &size, &reach, &reach, &one, bands.data(), &height, pivots.data(), rhs, &size,
            &status, 1);
  }

private:
  int size;
  int reach;
  Eigen::MatrixXcd bands;
  std::vector<int> pivots;
};
} // namespace anechoic
