#pragma once

#include "layer_memory.h"

namespace anechoic
{
/// What turns a solver's rho u'.grad u' into rho (theta u'.grad u' + u' (u'.grad theta)) in one
/// cell, for the deviation u' from the mean flow. With the weight theta inside the divergence in
/// this way, a fading vortex feels no net force, and so radiates no dipole.
template <int dim>
class FadeTerms
{
public:
  using Velocities = std::vector<dealii::Tensor<1, dim>>;
  using Gradients = std::vector<dealii::Tensor<2, dim>>;

  FadeTerms(const LayerMemory<dim> &layer_memory, const dealii::FEValuesBase<dim> &values,
            const TimeStep &step);

  void add_rhs(const Velocities &velocities, const Gradients &gradients,
               dealii::Vector<double> &rhs) const;
  void add_matrix(const Velocities &velocities, const Gradients &gradients,
                  dealii::FullMatrix<double> &matrix) const;

private:
  void require_fit(const Velocities &velocities, const Gradients &gradients) const;

  /// The term is bilinear in the velocity that carries and the one that is carried.
  dealii::Tensor<1, dim> term(unsigned int q, const dealii::Tensor<1, dim> &carrier,
                              const dealii::Tensor<1, dim> &carried,
                              const dealii::Tensor<2, dim> &gradient_of_carried) const;

  const LayerMemory<dim> &memory;
  const dealii::FEValuesBase<dim> &fe_values;
  const ShapeTables<dim> &tables;
  const LayerCell<dim> *cell;
  StepWeights weights;
  dealii::Tensor<1, dim> mean_flow;
  std::vector<double> masses; ///< the density times the quadrature weight and the step's scale
};
} // namespace anechoic
