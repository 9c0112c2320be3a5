#pragma once

#include "layer_set.h"
#include "weak_form.h"

namespace anechoic
{
/// The weak forms of the layers at one point: what their equations have beyond the solver's own.
template <int dim>
class LayerForms
{
public:
  LayerForms(const LayerSet<dim> &layer_set, double frequency_shift,
             const typename LayerSet<dim>::Cell &cell, const dealii::Point<dim> &point);

  bool is_in_layer() const { return medium != nullptr; }

  /// The damping rate along @p axis of the layers that stretch it.
  double stretching_rate(int axis) const { return sigma[axis]; }

  /// The weight of the convective term, and its gradient.
  std::pair<double, dealii::Tensor<1, dim>> fade() const
  {
    return {weight_of_convection, fade_slope};
  }

  WeakForm in_cell() const;

  /// @param condition the face term outside the layers
  WeakForm on_face(const dealii::Tensor<1, dim> &normal,
                   const dealii::FullMatrix<double> &condition, ConditionForm kind) const;

  LayerFactors<dim> factors(double gamma) const;

  /// As in OpenBoundary::area_stretch_at().
  std::array<double, 2> area_stretch(const dealii::Tensor<1, dim> &normal) const;

private:
  using Layer = typename LayerSet<dim>::Layer;
  using Polynomial = std::array<double, dim + 1>;

  Polynomial stretch_without(int axis) const;
  void add_pml(WeakForm &form) const;
  void add_shaped_pml(WeakForm &form) const;
  WeakForm on_shaped_face(const dealii::Tensor<1, dim> &normal,
                          const dealii::FullMatrix<double> &condition, ConditionForm kind) const;
  void multiply_fade(double weight, const dealii::Tensor<1, dim> &slope);
  void add_expansion(WeakForm &form, const Layer &layer, double rate) const;
  void add_corner_terms(WeakForm &form) const;
  void add_pade_equations(WeakForm &form, int axis, double rate) const;
  void add_pade_ends(WeakForm &form, int axis, const dealii::Tensor<1, dim> &normal) const;

  /// Of the Pade layer across @p axis: f for that axis itself, and g for the others.
  unsigned int pade_unknown(int axis, int component) const
  {
    return layers.system.n_components() + dim * axis + component;
  }
  double pade_speed(int axis) const;

  const LayerSet<dim> &layers;
  /// Null outside the layers.
  std::shared_ptr<const HyperbolicSystem<dim>> medium;
  double alpha;
  dealii::Point<dim> x;
  std::vector<typename LayerSet<dim>::Active> active;
  std::array<double, dim> sigma{};
  LayerStretch<dim> stretch;
  /// The rate and the matrix of each described layer that has no memory.
  std::vector<std::pair<double, dealii::FullMatrix<double>>> sponges;
  double weight_of_convection = 1;
  dealii::Tensor<1, dim> fade_slope;
};
} // namespace anechoic
