#pragma once

#include <anechoic/assembly/flux_layer.h>
#include <anechoic/assembly/time_step.h>
#include <anechoic/assembly/views.h>

#include <deal.II/base/quadrature.h>
#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/mapping.h>
#include <deal.II/lac/affine_constraints.h>

#include <iosfwd>
#include <memory>

namespace anechoic
{
/// The layer for an implicit solver that integrates its fluxes by parts, with continuous or
/// discontinuous elements, such as deal.II's step-33. It adds no unknowns, and no couplings beyond
/// those of a numerical flux. FluxLayer says what it serves. The solver:
///  1. calls start() with the initial solution;
///  2. calls add_to_matrix() and add_to_rhs() wherever it assembles its own;
///  3. calls advance() with the new solution.
///
/// The terms are those of Newton's method: the Jacobian at an iterate, and minus the residual. If
/// your flux is linear and you solve for the solution itself, pass zeros as the iterate. All ranks
/// call each function together. Misuse throws std::invalid_argument or std::logic_error.
template <int dim>
class ImplicitLayer : public FluxLayer<dim>
{
public:
  ImplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law);
  ImplicitLayer(ImplicitLayer &&) noexcept;
  ImplicitLayer &operator=(ImplicitLayer &&) noexcept;
  ~ImplicitLayer();

  /// The DoFHandler must outlive this object and keep its numbering, and the quadrature is that of
  /// your flux. Give the @p constraints that you assemble with; every vector that you pass later
  /// must have its constrained entries set.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature, const InputVector &initial_solution,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  void add_to_matrix(const TimeStep &step, const InputVector &iterate,
                     const OutputMatrix &matrix) const;

  /// @param old_solution at the start of the step. It shows whether advance() was forgotten.
  void add_to_rhs(const TimeStep &step, const InputVector &old_solution, const InputVector &iterate,
                  const OutputVector &rhs) const;

  /// Moves the memory to the end of @p step. Give the solution there, whatever the unknown was.
  void advance(const TimeStep &step, const InputVector &new_solution);

  /// These are as in ExplicitLayer.
  void save(std::ostream &stream) const;
  void load(std::istream &stream);

private:
  struct Parts;
  Parts &started() const;

  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
