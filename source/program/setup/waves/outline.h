#pragma once

#include <anechoic/absorbers/layer_model.h>
#include <anechoic/design/arriving_waves.h>

#include <optional>
#include <set>
#include <string>
#include <vector>

/// @file
/// The extent and the sides of a region, for code that knows neither its mesh nor its dimension.

namespace anechoic
{
/// What a survey of the waves needs to know of the mesh.
struct SurveyArea
{
  SmallVector<3> lower;
  SmallVector<3> upper;
  double size = 0;      ///< the longest edge of that box
  double cell_size = 0; ///< the least at a boundary
  /// A few on each boundary of the case.
  std::vector<std::vector<SmallVector<3>>> boundary_points;
};

/// One side, with the layer that the plan has given it.
struct SideFacts
{
  std::string name;
  std::set<int> boundaries; ///< Those of the case that have faces in it.
  SideView view;
  double n_faces = 0;
  double cell_size = 0; ///< of the region at the side
  LayerModel kind = LayerModel::none;
  int cells = 0;
  double width = 0;
  double strength = 0;
  std::optional<double> predicted_echo{};
  double buffer = 0;
  int buffer_cells = 0;
};

struct Outline
{
  SurveyArea area;
  /// Those that may have a layer, in the order of a boundary's lists; on a grid, the open faces.
  std::vector<SideFacts> sides;
  /// The sides of the boundaries that have a target although the case forbids them a layer.
  std::vector<SideFacts> bare_sides;
  double n_open_faces = 0; ///< Of the refined cells, in a side or not.
};
} // namespace anechoic
