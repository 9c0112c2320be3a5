#pragma once

#include <anechoic/design/echo_model.h>

namespace anechoic
{
/// What is settled about a layer before it is designed. The design chooses the width, the cells
/// and the strength where they are empty.
struct LayerWishes
{
  Absorber kind; ///< Everything but the size and the strength.
  std::optional<double> width;
  std::optional<int> cells;
  std::optional<double> strength;
  /// Whether the layer lies inside the mesh, and so has the cells that its width holds.
  bool is_inside = false;
  /// Whether the layer must be no weaker and no thinner than layer_by_rule(). That allows for what
  /// plane waves do not show: vortices, large amplitudes, and stability.
  bool is_cautious = false;
  double target = 0;           ///< The share of the amplitude that may return.
  double strength_by_rule = 0; ///< Usually strength_for_reflection() of the target.
  double cell_size = 0;        ///< The size of the region's cells at the side.
  int degree = 0;              ///< The polynomial degree that limits the resolution.
  /// The largest width that the design may choose.
  double room = std::numeric_limits<double>::infinity();
};

/// Returns the thinnest layer whose predicted echo meets the target, with the least strength that
/// does. If no layer meets it, the target is relaxed in steps until a layer of modest cost does.
/// Throws std::invalid_argument unless the target, the cell size and the degree are positive.
Absorber design_layer(EchoModel &model, const LayerWishes &wishes);

/// Returns the layer that the rules of thumb in tuning.h give, with no prediction.
Absorber layer_by_rule(const LayerWishes &wishes);

/// Returns the echo of the thickest PML that design_layer() would consider.
Echo echo_of_thickest(EchoModel &model, const LayerWishes &wishes);

/// Returns the largest frequency shift, up to the @p usual one, with which the PML is thinnest.
double affordable_shift(EchoModel &model, LayerWishes wishes, double usual);
} // namespace anechoic
