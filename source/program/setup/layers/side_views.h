#pragma once

#include "setup/layers/layer_plan.h"
#include "setup/waves/wave_survey.h"

#include <anechoic/design/arriving_waves.h>
#include <anechoic/design/outlet.h>

/// @file
/// A mesh before its layers are built, in the terms of the design.

namespace anechoic
{
struct MeshView
{
  SurveyArea area;
  /// For each side. The outlets have their condition, and no layer yet.
  std::vector<SideView> sides;
  std::vector<Outlet> outlets;
  /// For each side: the axis of its normal, if it ends a straight duct with rigid or periodic
  /// walls.
  std::vector<std::optional<int>> duct_axes;
  /// The faces that can have no layer, with one for each boundary and flow across it.
  std::vector<Outlet> bare_outlets;
  double n_open_faces = 0;
};

template <int dim>
MeshView view_mesh(const CoarseMesh<dim> &mesh, const LayerPlan<dim> &plan, const Case &settings);

/// The sides of @p plan as they stand.
template <int dim>
Outline outline_of(const LayerPlan<dim> &plan, const MeshView &view);

/// For a case on a grid, which has no mesh.
std::vector<Outlet> outlets_of_box(const Case &settings, Warnings &warnings);
Outline outline_of_box(const Case &settings);

/// The extent of the box, without any points on its boundaries.
SurveyArea area_of_box(const Case &settings);
} // namespace anechoic
