#pragma once

#include "solvers/finite_element/space.h"
#include "solvers/shallow_water.h"

#include <deal.II/lac/affine_constraints.h>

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

  void add_mass(Vector &result, const Vector &field) const;

  /// Sets a to @p velocity minus any @p frozen one, and b to @p velocity.
  void linearize_at(const Vector &velocity, const Vector *frozen);

  /// Adds (v, a.grad(u)) for the velocity u of @p field and, if @p as_derivative, (v, u.grad(b)).
  void add_convection(Vector &result, const Vector &field, bool as_derivative) const;

  /// Adds (v, u.grad(u)), and forgets a and b.
  void add_self_convection(Vector &result, const Vector &field);

  /// Adds what the shallow-water equations have beyond their matrix, which is linear about the
  /// current.
  /// The momentum equation is divided by the depth. Otherwise waves would grow over a rough bed.
  /// @param past gamma times @p field, less this, is its time derivative
  /// @param still_depths in the place of P
  void add_water_remainder(Vector &result, const Vector &field, double gamma, const Vector &past,
                           const Vector &still_depths, const ShallowWater<dim> &water) const;

  Integrals integrate(const Vector &field, const std::vector<double> &reference_state) const;

private:
  struct Parts;
  std::unique_ptr<Parts> parts;
};
} // namespace anechoic::finite_element
