#include "wall_tilt.h"

#include <Eigen/Cholesky>

#include <algorithm>

namespace anechoic
{
template <int dim>
WallTilt<dim>::WallTilt(const std::vector<WallFoot<dim>> &feet)
{
  const auto count = static_cast<double>(feet.size());
  for (const WallFoot<dim> &foot : feet)
    centre += foot.point / count;
  double extent = 1e-100;
  for (const WallFoot<dim> &foot : feet)
    extent = std::max(extent, foot.point.distance(centre));

  // Where the walls leave the field open, it is small, and uniform if that will do.
  constexpr int n = dim * (dim + 1);
  Eigen::MatrixXd normal_matrix = 1e-9 * (1 + count) * Eigen::MatrixXd::Identity(n, n);
  normal_matrix.topRows(dim) *= 1e-4;
  Eigen::VectorXd rhs = Eigen::VectorXd::Zero(n);
  for (const WallFoot<dim> &foot : feet)
  {
    Eigen::VectorXd row(n);
    for (int d = 0; d < dim; ++d)
    {
      row[d] = foot.outwards[d];
      for (int e = 0; e < dim; ++e)
        row[dim * (1 + d) + e] = foot.outwards[d] * (foot.point[e] - centre[e]) / extent;
    }
    normal_matrix += row * row.transpose();
    rhs += foot.slope * row;
  }
  const Eigen::VectorXd fit = normal_matrix.ldlt().solve(rhs);
  for (int d = 0; d < dim; ++d)
  {
    mean[d] = fit[d];
    for (int e = 0; e < dim; ++e)
      gradient[d][e] = fit[dim * (1 + d) + e] / extent;
  }
}

template class WallTilt<2>;
template class WallTilt<3>;
} // namespace anechoic
