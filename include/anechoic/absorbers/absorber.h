#pragma once

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>

namespace anechoic
{
/// The whole description of a layer, and of the condition behind it. design_layer() returns one,
/// grow_layers() meshes it, the assemblers apply it, and ReflectionModel predicts its echo.
struct Absorber
{
  LayerModel model = LayerModel::none;
  double width = 0;
  double strength = 0; ///< as in Damping
  DampingProfile profile = DampingProfile::quadratic;
  ConditionOptions condition{};

  /// The number of cells across the width.
  unsigned int cells = 1;

  /// The rate at which the memory of a layer fades, in 1 / time: one over its relaxation time.
  double frequency_shift = 0;
  /// Whether the flow carries the PML's auxiliaries along it, as in a transported split form.
  bool is_transported = false;

  /// Of the layers of perturbative.h.
  PerturbativeFamily family = PerturbativeFamily::al1;
  unsigned int order = 1;
  /// Whether the corners between perturbative layers above order 0 are matched.
  bool corner_term = true;

  /// The depth of an undamped zone in front of the damped width, with cells of the same size.
  /// Vortices need it: a nonlinear flux fades across this zone and the first half of the width.
  double buffer = 0;

  /// A flow across a PML speeds up the decay in it by 1 / (1 - M^2), for the normal Mach number M.
  /// If this is set, the strength is lowered by as much, so that one Absorber suits every side.
  bool is_eased_along_flow = false;
};

enum class SpaceScheme
{
  /// The continuous equations.
  exact,
  /// Discontinuous elements on Gauss-Lobatto nodes, with the upwind flux.
  collocation,
  /// Continuous elements, with one degree less for the last unknown.
  taylor_hood,
  /// Continuous elements for the last unknown alone, as in the second-order wave equation and the
  /// Helmholtz equation. The medium must be at rest.
  second_order,
  /// The same with a lumped mass matrix or a Gauss-Lobatto quadrature, with which a layer reflects
  /// up to three times as much.
  second_order_lumped
};

/// How the direction across a layer is discretised. Time, and the directions along it, are exact.
struct NormalDiscretization
{
  SpaceScheme scheme = SpaceScheme::exact;
  unsigned int degree = 0;
  double cell_size = 0; ///< before the layer
};

/// The fastest wave of a system that has this frequency and direction.
struct PlaneWave
{
  double frequency = 0; ///< in cycles per unit time
  double angle = 0;     ///< of its wave vector, in radians from the normal towards the tangent
};

/// A part of the near field of a source: it varies along the layer too fast to travel, and decays
/// towards it.
struct EvanescentWave
{
  double frequency = 0;
  double wave_number = 0; ///< along the tangent
};
} // namespace anechoic
