#pragma once

#include "solvers/finite_element/boundaries.h"
#include "solvers/finite_element/exact_ends.h"

#include <anechoic/assembly/open_boundary.h>

#include <deal.II/lac/affine_constraints.h>

namespace dealii::TrilinosWrappers
{
class SparseMatrix;
}

namespace anechoic::finite_element
{
/// A step in the form gamma (X* - X^h) + ... = 0, whose unknown is X*.
struct Stage
{
  TimeStep step;
  double gamma;
};

/// The system of sound at rest in a @p material, from that @p far away.
template <int dim>
HyperbolicSystem<dim> system_in(const Material &material, const HyperbolicSystem<dim> &far)
{
  dealii::FullMatrix<double> mass(dim + 1);
  std::array<dealii::FullMatrix<double>, dim> jacobians;
  for (int d = 0; d <= dim; ++d)
    mass(d, d) = material.of_component<dim>(d);
  for (int d = 0; d < dim; ++d)
    jacobians[d] = far.jacobian(d);
  return {mass, jacobians};
}

/// The weak form, cell by cell. All that concerns layers and conditions comes from the library.
template <int dim>
class Assembly
{
public:
  using Matrix = dealii::TrilinosWrappers::SparseMatrix;

  Assembly(const Space<dim> &elements, const HyperbolicSystem<dim> &equations,
           Boundaries<dim> &conditions, const dealii::AffineConstraints<double> &all_constraints,
           const OpenBoundary<dim> &open_boundary, ExactEnds<dim> &exact_ends);

  /// Sets the constrained entries from the others.
  void apply_constraints(Vector &vector) const
  {
    if (has_constraints)
      constraints.distribute(vector);
  }

  /// @param extra_velocity convects, beside the mean flow; may be null
  void assemble_matrix(const Stage &stage, const Vector *extra_velocity, Matrix &matrix) const;

  /// Adds what the layers remember and the boundaries feed in, and compresses @p rhs.
  /// @param wave, wave_rate X* and its rate for the waves at the entrances; null if there are none
  void add_rhs(const Stage &stage, double time, const Vector *wave, const Vector *wave_rate,
               Vector &rhs);

  const Space<dim> &space;
  const HyperbolicSystem<dim> &system;
  Boundaries<dim> &boundaries;
  const dealii::AffineConstraints<double> &constraints;
  const OpenBoundary<dim> &open;
  std::array<std::vector<unsigned int>, dim + 1> shapes; ///< of each component

  /// If not null, this field in the place of P divides the time derivative of the velocity.
  const Vector *mass_divisors = nullptr;

  /// If not null, the steady profiles with their ghosts.
  const Vector *profiles = nullptr;

private:
  /// A layer cell at the entrance holds the solution less the wave there, and so must take the
  /// wave out of the solver's own terms too.
  struct EntranceCell
  {
    typename Space<dim>::Cell cell;
    dealii::FullMatrix<double> mass;
    dealii::FullMatrix<double> stiffness;
  };

  /// At each quadrature point, the convection is velocity.grad(u) + sink u.
  struct Convection
  {
    std::vector<dealii::Tensor<1, dim>> velocities;
    std::vector<double> sinks;
  };

  void list_entrance_cells();
  Convection convection_by(const dealii::FEValues<dim> &values, const Vector *extra_velocity) const;
  void add_own_terms(const dealii::FEValues<dim> &values, double gamma,
                     const Vector *extra_velocity, dealii::FullMatrix<double> &matrix) const;
  void add_slip_term(dealii::FullMatrix<double> &matrix) const;
  void add_face_data(const typename Boundaries<dim>::Face &face, double time, const Vector *wave,
                     dealii::Vector<double> &cell_rhs);

  ExactEnds<dim> &exact;
  bool has_constraints;
  std::vector<EntranceCell> entrance_cells;
  mutable dealii::FEValues<dim> cell_values;
  mutable dealii::FEFaceValues<dim> face_values;
  mutable dealii::FEFaceValues<dim> wall_values;
};

/// A zero matrix for all unknowns, or for the pressure's alone.
template <int dim>
std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> make_matrix(const Assembly<dim> &assembly,
                                                                    bool for_pressure);

/// For the pressure's Schur complement: adds gamma^2 M + (c^2 + gamma nu) K as the layers weight
/// them, with the impedance of open faces; and the lumped M.
template <int dim>
void assemble_pressure_operators(const Assembly<dim> &assembly, const Stage &stage,
                                 dealii::TrilinosWrappers::SparseMatrix &helmholtz,
                                 Vector &lumped_mass);
} // namespace anechoic::finite_element
