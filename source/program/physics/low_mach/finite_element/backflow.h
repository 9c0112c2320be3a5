#pragma once

#include "solvers/finite_element/boundaries.h"

#include <anechoic/assembly/incompressible_outflow.h>

#include <deal.II/lac/affine_constraints.h>

namespace anechoic::low_mach
{
/// The library's traction that takes out the energy which backflow brings in through an outflow. It
/// is linear within a step. All ranks call each function together.
template <int dim>
class Backflow
{
public:
  Backflow(const finite_element::Space<dim> &elements,
           const finite_element::Boundaries<dim> &boundaries,
           const dealii::AffineConstraints<double> &all_constraints,
           const SmallVector<dim> &mean_flow);

  /// Takes the inflow from the @p guess of a step, and adds the term's known part to @p rhs.
  void linearize_at(const Vector &guess, Vector &rhs);

  void add(Vector &result, const Vector &field) const;

private:
  struct Term
  {
    std::vector<dealii::types::global_dof_index> indices;
    dealii::FullMatrix<double> matrix;
  };

  const finite_element::Space<dim> &space;
  const dealii::AffineConstraints<double> &constraints;
  IncompressibleOutflow<dim> outflow;
  std::vector<typename finite_element::Boundaries<dim>::Face> faces;
  dealii::FEFaceValues<dim> values;
  std::vector<Term> terms; ///< Of the faces with backflow.
  bool is_anywhere = false;
};
} // namespace anechoic::low_mach
