#pragma once

#include <deal.II/base/tensor.h>
#include <deal.II/lac/full_matrix.h>

#include <array>
#include <functional>
#include <vector>

namespace anechoic
{
/// A system of equations near an open boundary, linearised about the far-field state and scaled as
/// in the solver that uses it:
///
///     C dX/dt + sum_d A_d dX/dx_d - D Laplace(X) = 0.
///
/// The boundary conditions and layers need no other information about the equations. flow_systems.h
/// provides the common systems.
template <int dim>
class HyperbolicSystem
{
public:
  using Matrix = dealii::FullMatrix<double>;

  /// A wave speed along a normal, and the projector onto its eigenspace.
  struct Mode
  {
    double speed;
    Matrix projector;
  };

  /// Creates the system from the @p mass matrix C and the @p jacobians A_d. The @p reference_state
  /// is the far-field value of X, and @p diffusion is the matrix D; each is zero if left empty.
  /// Throws std::invalid_argument unless C is invertible and the system is hyperbolic along the
  /// axes.
  HyperbolicSystem(const Matrix &mass, const std::array<Matrix, dim> &jacobians,
                   const std::vector<double> &reference_state = {},
                   const Matrix &diffusion = Matrix());

  /// Returns an equivalent system, whose equations are combined so that C equals @p mass.
  HyperbolicSystem with_mass_matrix(const Matrix &mass) const;

  /// Returns the same equations, written for the new unknowns @p transform times X.
  HyperbolicSystem with_unknowns(const Matrix &transform) const;

  unsigned int n_components() const { return mass_matrix.m(); }
  const Matrix &mass() const { return mass_matrix; }
  const Matrix &jacobian(unsigned int direction) const { return flux_jacobians.at(direction); }

  /// Returns A_n, the sum of the Jacobians A_d weighted by the components of @p normal.
  Matrix jacobian(const dealii::Tensor<1, dim> &normal) const;
  const Matrix &diffusion() const { return diffusion_matrix; }
  const std::vector<double> &reference_state() const { return reference; }

  /// Returns the distinct eigenvalues of C^-1 A_n in ascending order, with their projectors. An
  /// eigenvalue that is zero up to rounding is returned as exactly zero.
  std::vector<Mode> modes(const dealii::Tensor<1, dim> &normal) const;

  /// Returns C f(C^-1 A_n) for a function @p f of the wave speed. The result is scaled so that it
  /// can be added to the equations as a term.
  Matrix function_of_speed(const dealii::Tensor<1, dim> &normal,
                           const std::function<double(double)> &f) const;

  /// Returns half the difference between the largest and the smallest speed along @p normal, which
  /// is the speed of sound or of water waves. If all speeds are equal, returns their magnitude.
  double wave_speed(const dealii::Tensor<1, dim> &normal) const;

private:
  Matrix mass_matrix;
  std::array<Matrix, dim> flux_jacobians;
  Matrix diffusion_matrix;
  std::vector<double> reference;
};
} // namespace anechoic
