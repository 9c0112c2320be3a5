#pragma once

#include "layer_memory.h"

namespace anechoic
{
/// The integrals of a condition over one face, within a layer or not.
template <int dim>
class FaceTerms
{
public:
  FaceTerms(const LayerMemory<dim> &layer_memory, const ConditionOptions &condition_options,
            bool pressure_by_parts, const dealii::FEValuesBase<dim> &values, const TimeStep &step);

  void add_matrix(dealii::FullMatrix<double> &matrix);
  void add_rhs(dealii::Vector<double> &rhs);

private:
  /// The form at one quadrature point. Sets the matrices below.
  WeakForm move_to(unsigned int q);

  const LayerMemory<dim> &memory;
  const HyperbolicSystem<dim> &system;
  const ShapeTables<dim> &tables;
  ConditionOptions options;
  bool adds_pressure;
  const dealii::FEValuesBase<dim> &fe_values;
  StepWeights weights;

  dealii::Tensor<1, dim> normal;
  dealii::FullMatrix<double> condition;
  /// The face term that integrating the pressure by parts left out.
  dealii::FullMatrix<double> pressure_flux;
};
} // namespace anechoic
