#pragma once

#include <anechoic/absorbers/absorber.h>

#include <deal.II/base/tensor.h>

#include <optional>

namespace anechoic
{
/// A short way to state an Absorber, for OpenBoundary::add_layer(): it has no size, and may leave
/// the strength to a target. A member means what that of the same name means there.
struct LayerOptions
{
  LayerModel model = LayerModel::pml;
  /// The share of the amplitude that may return at normal incidence.
  double target_reflection = 1e-4;
  /// The damping rate integrated across the layer, over the wave speed. From the target if empty.
  std::optional<double> strength{};
  DampingProfile profile = DampingProfile::quadratic;

  /// These three are for LayerModel::perturbative. Order 2 is ill-posed, and orders above 0 can
  /// grow in a mean flow; start() then warns.
  unsigned int order = 1;
  PerturbativeFamily family = PerturbativeFamily::al1;
  /// Matches the corners between layers above order 0, except those of the family al2.
  bool corner_term = true;

  /// The Absorber that these options give a layer of this @p width, without a frequency shift.
  /// @param normal_mach the mean flow along the outward normal, over the wave speed
  Absorber absorber(double width, double normal_mach = 0) const;
};

/// How the layers weight the solver's own terms at one point and in one step: exactly for the PML,
/// and roughly for the others. A preconditioner for the pressure needs this.
template <int dim>
struct LayerFactors
{
  double time_derivative = 1;               ///< the factor on it
  dealii::Tensor<1, dim> space_derivatives; ///< on the one along each axis
};
} // namespace anechoic
