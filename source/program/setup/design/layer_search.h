#pragma once

#include "setup/design/echo_model.h"

namespace anechoic
{
/// What is settled about a layer before it is designed.
struct LayerWishes
{
  Absorber kind; ///< all but its size and strength
  std::optional<double> width;
  std::optional<int> cells;
  std::optional<double> strength;
  /// A layer that lies inside has the cells that its width holds.
  bool is_inside = false;
  /// For what plane waves do not tell: vortices, large amplitudes, and stability. The layer is then
  /// no weaker and no thinner than by the rules of thumb.
  bool is_cautious = false;

  double target = 0;
  double strength_by_rule = 0;
  double cell_size = 0;
  int degree = 0;
  /// Of a layer that lies inside, so that it leaves most of the mesh.
  double room = never;
};

/// By the rules of tuning.h alone.
Absorber layer_by_rule(const LayerWishes &wishes);

/// What a prediction must reach, for the echo that a run measures to stay below the target.
double goal_for(double target, const EchoModel &model);

/// The thinnest layer that meets the target, with the least strength that does. If there is none, a
/// layer of modest cost that comes near the best.
Absorber least_layer(EchoModel &model, const LayerWishes &wishes);

/// What the thickest PML that the design would take still returns.
Echo echo_of_thickest(EchoModel &model, const LayerWishes &wishes);

/// The largest shift, up to the @p usual one, with which the PML is thinnest.
double affordable_shift(EchoModel &model, LayerWishes wishes, double usual);
} // namespace anechoic
