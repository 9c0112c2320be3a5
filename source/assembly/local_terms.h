#pragma once

#include "layer_memory.h"

namespace anechoic
{
/// The integrals over one cell of a layer: what the layer's equations have beyond the solver's own.
template <int dim>
class CellTerms
{
public:
  CellTerms(const LayerMemory<dim> &layer_memory, const dealii::FEValuesBase<dim> &values,
            const TimeStep &step);

  void add_matrix(dealii::FullMatrix<double> &matrix);
  void add_rhs(dealii::Vector<double> &rhs);

private:
  /// Sets the coefficients of q* below, for one quadrature point.
  Stretch<dim> move_to(unsigned int q);

  const LayerMemory<dim> &memory;
  const HyperbolicSystem<dim> &system;
  const dealii::FEValuesBase<dim> &fe_values;
  StepWeights weights;
  double scale;

  dealii::FullMatrix<double> reaction;
  std::array<double, dim> flux_weights{};
  std::array<double, dim> diffusion_weights{};
};

/// The integrals of the condition over one open face.
template <int dim>
class FaceTerms
{
public:
  FaceTerms(const LayerMemory<dim> &layer_memory, const ConditionOptions &condition_options,
            bool pressure_by_parts, const dealii::FEValuesBase<dim> &values, const TimeStep &step);

  void add_matrix(dealii::FullMatrix<double> &matrix);
  void add_rhs(dealii::Vector<double> &rhs);

private:
  /// Sets the members below for one quadrature point.
  Stretch<dim> move_to(unsigned int q);

  const LayerMemory<dim> &memory;
  const HyperbolicSystem<dim> &system;
  const ConditionOptions &options;
  bool adds_pressure;
  const dealii::FEValuesBase<dim> &fe_values;
  StepWeights weights;
  double scale;

  dealii::Tensor<1, dim> normal;
  int axis = 0; ///< the one nearest to the normal
  dealii::FullMatrix<double> condition;
  /// The face term that integrating the pressure by parts left out; it acts on X, not on q.
  dealii::FullMatrix<double> pressure_flux;
};
} // namespace anechoic
