#pragma once

#include "../equations/tensors.h"

#include <anechoic/assembly/open_boundary.h>

namespace anechoic
{
/// The layers of an OpenBoundary, as coefficients at any point.
template <int dim>
class LayerSet
{
public:
  explicit LayerSet(const HyperbolicSystem<dim> &equations) : system(equations) {}

  void add(const LayerSurface<dim> &entrance, double width, const LayerOptions &options);

  bool has_pml() const { return !layers.empty() && layers[0].model == LayerModel::pml; }
  bool reaches(const dealii::Point<dim> &x) const;

  /// The PML's damping rate along each axis.
  std::array<double, dim> pml_rates(const dealii::Point<dim> &x) const;
  double time_shift(int axis) const { return time_shifts[axis]; }

  /// Adds sigma C H of the other layers.
  void add_simple_terms(const dealii::Point<dim> &x, dealii::FullMatrix<double> &matrix) const;

  /// The frequency shift for a mesh whose bounding box, layers included, has these edges.
  double default_frequency_shift(std::array<double, dim> edges) const;

  const HyperbolicSystem<dim> system;

private:
  struct Layer
  {
    LayerSurface<dim> entrance;
    Damping damping;
    LayerModel model;
    int axis;                          ///< of a PML
    dealii::FullMatrix<double> matrix; ///< of a flat layer that is no PML
  };

  int prepare_pml(const LayerSurface<dim> &entrance);

  std::vector<Layer> layers;
  std::array<double, dim> time_shifts{};
};
} // namespace anechoic
