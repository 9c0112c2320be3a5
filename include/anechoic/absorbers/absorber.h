#pragma once

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>

namespace anechoic
{
/// A complete description of an absorbing layer and of the boundary condition behind it.
/// design_layer() returns an Absorber, grow_layers() meshes it, the assemblers apply it, and
/// ReflectionModel predicts its reflection.
struct Absorber
{
  LayerModel model = LayerModel::none;
  double width = 0;    ///< The depth over which the layer damps.
  double strength = 0; ///< The integral of sigma / c across the layer; see Damping.
  DampingProfile profile = DampingProfile::quadratic;
  ConditionOptions condition{}; ///< The boundary condition behind the layer.

  /// The number of cells across the width.
  unsigned int cells = 1;

  /// The rate, in 1 / time, at which the layer's memory variables (its time integrals of the
  /// solution) decay. It is the inverse of the relaxation time.
  double frequency_shift = 0;

  /// Whether the mean flow convects the PML's auxiliary variables along the layer, as it does in
  /// the transported split form.
  bool is_transported = false;

  /// The family of a perturbative layer; see perturbative.h.
  PerturbativeFamily family = PerturbativeFamily::al1;

  /// The order of a perturbative layer.
  unsigned int order = 1;

  /// Whether a corner term is added to match the corners where perturbative layers of order 1 or
  /// higher meet.
  bool corner_term = true;

  /// The depth of an undamped buffer zone in front of the damped width, with cells of the same
  /// size. Vortices need a buffer to leave quietly: the nonlinear part of the flux fades out across
  /// the buffer and the first half of the width.
  double buffer = 0;

  /// Whether the strength is reduced in a mean flow. A flow across a PML at the normal Mach number
  /// M multiplies the decay rate of waves by 1 / (1 - M^2). If this flag is set, the strength is
  /// multiplied by 1 - M^2 to compensate, so that one Absorber suits every side.
  bool is_eased_along_flow = false;
};

/// The spatial discretisation for which a reflection is predicted or a layer is designed.
enum class SpaceScheme
{
  /// The continuous equations, with no discretisation error.
  exact,
  /// Discontinuous elements on Gauss-Lobatto nodes, with the upwind flux.
  collocation,
  /// Continuous elements, with one polynomial degree less for the last unknown.
  taylor_hood,
  /// Continuous elements for the last unknown alone, as in the second-order wave equation and the
  /// Helmholtz equation. The medium must be at rest.
  second_order,
  /// Like `second_order`, but with a lumped mass matrix or a Gauss-Lobatto quadrature. A layer then
  /// reflects up to three times as much.
  second_order_lumped
};

/// The discretisation in the direction normal to a layer. Time and the tangential directions are
/// treated as continuous.
struct NormalDiscretization
{
  SpaceScheme scheme = SpaceScheme::exact;
  unsigned int degree = 0; ///< The polynomial degree of the elements.
  double cell_size = 0;    ///< The size of the cells in front of the layer.
};

/// A plane wave of the given frequency and direction. If a system has several such waves, the
/// fastest one is meant.
struct PlaneWave
{
  double frequency = 0; ///< In cycles per unit time.

  /// The angle of the wave vector, in radians from the normal towards the tangent.
  double angle = 0;
};

/// An evanescent wave, as found in the near field of a source. It varies too rapidly along the
/// layer to propagate, and decays towards the layer.
struct EvanescentWave
{
  double frequency = 0;   ///< In cycles per unit time.
  double wave_number = 0; ///< The wave number along the tangent.
};
} // namespace anechoic
