#pragma once

#include "solvers/finite_element/space.h"

#include <deal.II/lac/affine_constraints.h>
#include <deal.II/matrix_free/matrix_free.h>

namespace anechoic::finite_element
{
/// The terms that change in every step, without matrices. All ranks call each function together.
template <int dim>
class VolumeTerms
{
public:
  /// Over the physical region, except for the last two.
  struct Integrals
  {
    double volume = 0;
    double pressure = 0; ///< of P
    double squares = 0;  ///< of the deviation
    double whole_volume = 0;
    double whole_squares = 0;
  };

  VolumeTerms(const Space<dim> &space, const dealii::AffineConstraints<double> &constraints);
  ~VolumeTerms();

  /// With the ghosts that the owned cells and their constraints need.
  Vector make_vector() const;

  /// The mass has the weights of the Material, except perhaps for the velocity.
  void add_mass(Vector &result, const Vector &field, bool weighs_velocity = true) const;

  /// The fade acts on what differs from the @p mean_flow and from any steady @p profiles, which
  /// must outlive this object. Call this before the next three functions.
  void fade_about(const dealii::Tensor<1, dim> &mean_flow, const Vector *profiles);

  /// Sets a to @p velocity minus any @p frozen one, and b to @p velocity. With a frozen one, the
  /// matrix holds the rest, and fields other than derivatives are total velocities.
  void linearize_at(const Vector &velocity, const Vector *frozen);

  /// Adds (v, N(a, u)) for the velocity u of @p field and, if @p as_derivative, (v, N(u, b)). With
  /// the layers' fade theta, the convection is N(a, u) = theta a.grad(u) + u a.grad(theta).
  void add_convection(Vector &result, const Vector &field, bool as_derivative) const;

  /// Adds (v, N(u, u)), and forgets a and b.
  void add_self_convection(Vector &result, const Vector &field);

  /// For the terms that an equation adds itself.
  const dealii::MatrixFree<dim, double> &matrix_free() const;

  Integrals integrate(const Vector &field, const std::vector<double> &reference_state) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic::finite_element
