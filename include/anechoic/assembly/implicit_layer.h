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
/// An absorbing layer for an implicit solver that integrates its fluxes by parts, such as deal.II's
/// step-33, with continuous or discontinuous elements. The layer adds no unknowns, and no couplings
/// beyond those of a numerical flux. See FluxLayer for the equations and meshes that it supports.
/// The solver must:
///  1. call start() with the initial solution;
///  2. call add_to_matrix() and add_to_rhs() whenever it assembles its own matrix and right-hand
///     side;
///  3. call advance() with the new solution at the end of each time step.
///
/// The layer's terms are those of Newton's method: the Jacobian at an iterate, and the negative
/// residual. If your flux is linear and you solve for the solution rather than an increment, pass a
/// zero vector as the iterate. All functions are collective. Misuse causes a std::invalid_argument
/// or a std::logic_error.
template <int dim>
class ImplicitLayer : public FluxLayer<dim>
{
public:
  ImplicitLayer(const Layers<dim> &layers, const ConservationLaw<dim> &law);
  ImplicitLayer(ImplicitLayer &&) noexcept;
  ImplicitLayer &operator=(ImplicitLayer &&) noexcept;
  ~ImplicitLayer();

  /// Sets up the layer for the @p initial_solution. The DoFHandler must outlive this object and
  /// keep its numbering. Pass the @p quadrature with which you integrate your flux, and the
  /// @p constraints with which you assemble. Every vector that you pass later must have its
  /// constrained entries set.
  void
  start(const dealii::Mapping<dim> &mapping, const dealii::DoFHandler<dim> &dof_handler,
        const dealii::Quadrature<dim> &quadrature, const InputVector &initial_solution,
        const dealii::AffineConstraints<double> &constraints = dealii::AffineConstraints<double>());

  /// Adds the Jacobian of the layer's terms at @p iterate to @p matrix.
  void add_to_matrix(const TimeStep &step, const InputVector &iterate,
                     const OutputMatrix &matrix) const;

  /// Adds the negative residual of the layer's terms at @p iterate to @p rhs. The @p old_solution
  /// is the solution at the start of the step. The function uses it to detect a missing call of
  /// advance().
  void add_to_rhs(const TimeStep &step, const InputVector &old_solution, const InputVector &iterate,
                  const OutputVector &rhs) const;

  /// Advances the memory variables to the end of @p step. Pass the solution at that time, even if
  /// you solved for another quantity.
  void advance(const TimeStep &step, const InputVector &new_solution);

  /// Writes this rank's memory variables, as ExplicitLayer::save() does.
  void save(std::ostream &stream) const;

  /// Reads what save() wrote, as ExplicitLayer::load() does.
  void load(std::istream &stream);

private:
  struct Parts;
  Parts &started() const;

  std::unique_ptr<Parts> parts;
};
} // namespace anechoic
