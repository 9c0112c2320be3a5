#pragma once

#include <deal.II/base/tensor.h>
#include <deal.II/lac/full_matrix.h>

#include <array>
#include <functional>
#include <vector>

namespace anechoic
{
/// A system of equations near an open boundary, linearised about the state far away, and written
/// as its solver writes it:
///
///     C dX/dt + sum_d A_d dX/dx_d - D Laplace(X) = 0.
///
/// That is all that conditions and layers need to know. flow_systems.h has the common ones.
template <int dim>
class HyperbolicSystem
{
public:
  using Matrix = dealii::FullMatrix<double>;

  /// A wave speed along a normal, and the projector on its eigenvectors.
  struct Mode
  {
    double speed;
    Matrix projector;
  };

  /// Throws std::invalid_argument unless C is regular and the system is hyperbolic along the axes.
  /// @param reference_state X far away; zero if empty
  /// @param diffusion D; zero if empty
  HyperbolicSystem(const Matrix &mass, const std::array<Matrix, dim> &jacobians,
                   const std::vector<double> &reference_state = {},
                   const Matrix &diffusion = Matrix());

  /// The same system, with its equations combined so that C is @p mass.
  HyperbolicSystem with_mass_matrix(const Matrix &mass) const;

  /// The same equations for the unknowns @p transform times X.
  HyperbolicSystem with_unknowns(const Matrix &transform) const;

  unsigned int n_components() const { return mass_matrix.m(); }
  const Matrix &mass() const { return mass_matrix; }
  const Matrix &jacobian(unsigned int direction) const { return flux_jacobians.at(direction); }
  Matrix jacobian(const dealii::Tensor<1, dim> &normal) const;
  const Matrix &diffusion() const { return diffusion_matrix; }
  const std::vector<double> &reference_state() const { return reference; }

  /// The distinct eigenvalues of C^-1 A_n, rising. One that is zero to rounding is exactly zero.
  std::vector<Mode> modes(const dealii::Tensor<1, dim> &normal) const;

  /// C f(C^-1 A_n), for a function of the wave speed: a term that can be added to the equations.
  Matrix function_of_speed(const dealii::Tensor<1, dim> &normal,
                           const std::function<double(double)> &f) const;

  /// Half the spread of the speeds along @p normal: the speed of sound, or of water waves. If all
  /// speeds are equal, their size.
  double wave_speed(const dealii::Tensor<1, dim> &normal) const;

private:
  Matrix mass_matrix;
  std::array<Matrix, dim> flux_jacobians;
  Matrix diffusion_matrix;
  std::vector<double> reference;
};
} // namespace anechoic
