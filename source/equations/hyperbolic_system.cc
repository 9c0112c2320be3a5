#include <anechoic/equations/hyperbolic_system.h>

#include "eigen_matrices.h"

#include <Eigen/LU>

#include <algorithm>
#include <stdexcept>
#include <string>

namespace anechoic
{
namespace
{
/// Relative to the fastest speed, speeds closer than this are one.
constexpr double same_speed = 1e-7;

void require_shape(const dealii::FullMatrix<double> &matrix, std::size_t n, const std::string &name)
{
  if (n == 0 || matrix.m() != n || matrix.n() != n || !to_eigen(matrix).allFinite())
    throw std::invalid_argument("HyperbolicSystem: " + name +
                                " must be finite, with one row and column for each unknown.");
}

Eigen::MatrixXd inverse_of(const dealii::FullMatrix<double> &matrix, const std::string &name)
{
  Eigen::MatrixXd inverse = to_eigen(matrix).partialPivLu().inverse();
  if (!inverse.allFinite())
    throw std::invalid_argument(
        "HyperbolicSystem: " + name +
        " is singular. An incompressible solver needs a finite sound speed.");
  return inverse;
}

std::vector<double> distinct_speeds(const Eigen::MatrixXd &matrix)
{
  const Eigen::VectorXd all = balanced_eigenvalues(matrix).real();
  const double tolerance = same_speed * all.cwiseAbs().maxCoeff();
  std::vector<double> speeds(all.data(), all.data() + all.size());
  for (double &speed : speeds)
    speed = std::abs(speed) <= tolerance ? 0 : speed;
  std::sort(speeds.begin(), speeds.end());
  speeds.erase(std::unique(speeds.begin(), speeds.end(),
                           [&](double a, double b) { return b - a <= tolerance; }),
               speeds.end());
  return speeds;
}
} // namespace

template <int dim>
HyperbolicSystem<dim>::HyperbolicSystem(const Matrix &mass,
                                        const std::array<Matrix, dim> &jacobians,
                                        const std::vector<double> &reference_state,
                                        const Matrix &diffusion)
    : mass_matrix(mass), flux_jacobians(jacobians),
      diffusion_matrix(diffusion.empty() ? Matrix(mass.m()) : diffusion),
      reference(reference_state.empty() ? std::vector<double>(mass.m()) : reference_state)
{
  require_shape(mass_matrix, n_components(), "the mass matrix");
  require_shape(diffusion_matrix, n_components(), "the diffusion matrix");
  for (const Matrix &matrix : flux_jacobians)
    require_shape(matrix, n_components(), "each Jacobian");
  if (reference.size() != n_components())
    throw std::invalid_argument(
        "HyperbolicSystem: the reference state needs one value for each unknown.");
  for (int d = 0; d < dim; ++d)
  {
    dealii::Tensor<1, dim> axis;
    axis[d] = 1;
    modes(axis);
  }
}

template <int dim>
HyperbolicSystem<dim> HyperbolicSystem<dim>::with_mass_matrix(const Matrix &mass) const
{
  require_shape(mass, n_components(), "the mass matrix");
  const Eigen::MatrixXd rows = to_eigen(mass) * inverse_of(mass_matrix, "the mass matrix");
  std::array<Matrix, dim> jacobians;
  for (int d = 0; d < dim; ++d)
    jacobians[d] = to_full_matrix(rows * to_eigen(flux_jacobians[d]));
  return {mass, jacobians, reference, to_full_matrix(rows * to_eigen(diffusion_matrix))};
}

template <int dim>
HyperbolicSystem<dim> HyperbolicSystem<dim>::with_unknowns(const Matrix &transform) const
{
  require_shape(transform, n_components(), "the transform");
  const Eigen::MatrixXd inverse = inverse_of(transform, "the transform");
  const auto convert = [&](const Matrix &matrix)
  { return to_full_matrix(to_eigen(matrix) * inverse); };
  std::array<Matrix, dim> jacobians;
  std::transform(flux_jacobians.begin(), flux_jacobians.end(), jacobians.begin(), convert);
  const Eigen::VectorXd state =
      to_eigen(transform) * Eigen::Map<const Eigen::VectorXd>(reference.data(), n_components());
  return {convert(mass_matrix), jacobians,
          std::vector<double>(state.data(), state.data() + state.size()),
          convert(diffusion_matrix)};
}

template <int dim>
dealii::FullMatrix<double>
HyperbolicSystem<dim>::jacobian(const dealii::Tensor<1, dim> &normal) const
{
  Matrix sum(n_components());
  for (int d = 0; d < dim; ++d)
    sum.add(normal[d], flux_jacobians[d]);
  return sum;
}

template <int dim>
std::vector<typename HyperbolicSystem<dim>::Mode>
HyperbolicSystem<dim>::modes(const dealii::Tensor<1, dim> &normal) const
{
  Eigen::MatrixXd matrix = inverse_of(mass_matrix, "the mass matrix") * to_eigen(jacobian(normal));
  const Eigen::VectorXd scales = balance(matrix);
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(matrix.rows(), matrix.cols());
  const std::vector<double> speeds = distinct_speeds(matrix);

  // Sylvester's formula needs no eigenvectors, which are arbitrary where speeds coincide.
  std::vector<Mode> result;
  for (const double speed : speeds)
  {
    Eigen::MatrixXd projector = identity;
    for (const double other : speeds)
      if (other != speed)
        projector = projector * (matrix - other * identity) / (speed - other);
    if (!((matrix * projector - speed * projector).norm() <=
          10 * same_speed * matrix.norm() * projector.norm()))
      throw std::invalid_argument(
          "HyperbolicSystem: the system is not hyperbolic. Its wave speeds "
          "must be real, with a full set of eigenvectors; check the signs.");
    result.push_back({speed, to_full_matrix(scales.asDiagonal() * projector *
                                            scales.cwiseInverse().asDiagonal())});
  }
  return result;
}

template <int dim>
dealii::FullMatrix<double>
HyperbolicSystem<dim>::function_of_speed(const dealii::Tensor<1, dim> &normal,
                                         const std::function<double(double)> &f) const
{
  Matrix sum(n_components());
  for (const Mode &mode : modes(normal))
    sum.add(f(mode.speed), mode.projector);
  return to_full_matrix(to_eigen(mass_matrix) * to_eigen(sum));
}

template <int dim>
double HyperbolicSystem<dim>::wave_speed(const dealii::Tensor<1, dim> &normal) const
{
  const std::vector<Mode> all = modes(normal);
  return all.size() == 1 ? std::abs(all[0].speed) : (all.back().speed - all.front().speed) / 2;
}

template class HyperbolicSystem<1>;
template class HyperbolicSystem<2>;
template class HyperbolicSystem<3>;
} // namespace anechoic
