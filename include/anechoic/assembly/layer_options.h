#pragma once

#include <anechoic/absorbers/absorber.h>

#include <deal.II/base/tensor.h>

#include <optional>

namespace anechoic
{
/// A short description of a layer for OpenBoundary::add_layer(). Unlike an Absorber it has no size,
/// and its strength can be derived from a target reflection. Members that Absorber has too mean the
/// same in both.
struct LayerOptions
{
  LayerModel model = LayerModel::pml;

  /// The fraction of the amplitude that may be reflected at normal incidence.
  double target_reflection = 1e-4;

  /// The damping rate integrated across the layer, divided by the wave speed. If it is empty, it is
  /// derived from #target_reflection.
  std::optional<double> strength{};
  DampingProfile profile = DampingProfile::quadratic;

  /// The order of a LayerModel::perturbative layer. Order 2 is ill-posed, and orders 1 and 2 can be
  /// unstable in a mean flow. OpenBoundary::start() warns if waves can grow.
  unsigned int order = 1;

  /// The family of a LayerModel::perturbative layer.
  PerturbativeFamily family = PerturbativeFamily::al1;

  /// Whether a corner term matches the corners between perturbative layers of order 1 or higher.
  /// The family al2 has no corner term.
  bool corner_term = true;

  /// Returns the Absorber that these options describe for a layer of this @p width, with no
  /// frequency shift. The @p normal_mach is the mean flow along the outward normal divided by the
  /// wave speed.
  Absorber absorber(double width, double normal_mach = 0) const;
};

/// The factors by which the layers multiply the solver's own terms, at one point and in one time
/// step. They are exact for the PML and approximate for the other layers. A preconditioner for the
/// pressure needs them.
template <int dim>
struct LayerFactors
{
  double time_derivative = 1;               ///< The factor on the time derivative.
  dealii::Tensor<1, dim> space_derivatives; ///< The factor on the derivative along each axis.
};
} // namespace anechoic
