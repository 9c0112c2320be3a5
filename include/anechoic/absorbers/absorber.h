#pragma once

#include <anechoic/absorbers/condition_options.h>
#include <anechoic/absorbers/damping.h>
#include <anechoic/absorbers/layer_model.h>

namespace anechoic
{
/// A flat layer and the condition behind it, as reflection.h analyses them.
struct Absorber
{
  LayerModel model = LayerModel::none;
  double width = 0;
  double strength = 0; ///< as in Damping
  DampingProfile profile = DampingProfile::quadratic;
  ConditionOptions condition{};

  /// Across the layer. Only a discrete prediction reads it.
  unsigned int cells = 1;

  /// The rate at which the memory of a layer fades, in 1 / time: one over its relaxation time.
  double frequency_shift = 0;
  /// Whether the flow carries the PML's auxiliaries along it, as in a transported split form.
  bool is_transported = false;

  /// Of the layers of perturbative.h.
  PerturbativeFamily family = PerturbativeFamily::al1;
  unsigned int order = 1;
};

enum class SpaceScheme
{
  /// The continuous equations.
  exact,
  /// Discontinuous elements on Gauss-Lobatto nodes, with the upwind flux.
  collocation,
  /// Continuous elements, with one degree less for the last unknown.
  taylor_hood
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
