#pragma once

#include <anechoic/equations/hyperbolic_system.h>

#include <deal.II/dofs/dof_handler.h>
#include <deal.II/fe/fe_values.h>
#include <deal.II/lac/affine_constraints.h>
#include <deal.II/lac/vector.h>

#include <set>

namespace anechoic
{
/// Storti's condition u - u_ref = (p - p_ref) n / (rho c), imposed exactly on continuous Lagrange
/// elements, either as constraints or by Lagrange multipliers. It is the limit of
/// ConditionForm::penalized for a large K, and it holds the tangential velocity as that does. Use
/// it to compare with the published method; OpenBoundary's own conditions are more accurate.
///
/// The solver's first-order terms must be in strong form. If it integrates the pressure by parts,
/// it must keep the face term. The condition has no memory, and suits any time scheme. Misuse
/// causes a std::invalid_argument.
template <int dim>
class ConstrainedCondition
{
public:
  /// The unknowns of the @p system must be a vector, selected by @p velocity, and a pressure or
  /// depth, selected by @p pressure. The condition holds on the boundary faces with the @p
  /// open_ids.
  ConstrainedCondition(const HyperbolicSystem<dim> &system,
                       const dealii::FEValuesExtractors::Vector &velocity,
                       const dealii::FEValuesExtractors::Scalar &pressure,
                       std::set<dealii::types::boundary_id> open_ids);

  /// Adds constraints that tie each velocity node of the open faces to the pressure there. Call it
  /// after you have added your other constraints, which take precedence, and before close().
  ///
  /// A node takes the mean normal of its faces. Where two of them meet at more than 30 degrees,
  /// both conditions hold, so the velocity and the pressure are fixed there. Constraints combine
  /// the equations as they do the unknowns, so the equations must be scaled to make the system
  /// symmetric, as those of low_mach_system() and acoustic_system() are.
  void add_constraints(const dealii::Mapping<dim> &mapping,
                       const dealii::DoFHandler<dim> &dof_handler,
                       dealii::AffineConstraints<double> &constraints) const;

  /// Prepares the condition by multipliers, which suits any scaling and fixes nothing at corners.
  /// The finite element needs a further vector, selected by @p multiplier, in the same space as the
  /// velocity. This function constrains it to zero, except at the nodes of the open faces where the
  /// velocity is free. Call it in place of add_constraints().
  void constrain_multipliers(const dealii::DoFHandler<dim> &dof_handler,
                             const dealii::FEValuesExtractors::Vector &multiplier,
                             dealii::AffineConstraints<double> &constraints) const;

  /// Adds the multiplier's terms and its equation on the current face of @p fe_face_values, unless
  /// that face is closed. The object must provide values, normal vectors and JxW values. The matrix
  /// has a zero block for the multiplier, so its solver must pivot.
  void add_multiplier_terms(const dealii::FEFaceValues<dim> &fe_face_values,
                            const dealii::FEValuesExtractors::Vector &multiplier,
                            dealii::FullMatrix<double> &cell_matrix,
                            dealii::Vector<double> &cell_rhs) const;

private:
  HyperbolicSystem<dim> equations;
  std::array<unsigned int, dim + 1> components{};
  std::set<dealii::types::boundary_id> ids;
};
} // namespace anechoic
