#pragma once

#include "input/case.h"
#include "mesh/sides.h"
#include "setup/layers/steady_profile.h"
#include "setup/waves/outline.h"

#include <anechoic/design/outlet.h>

#include <algorithm>
#include <vector>

namespace anechoic
{
/// Whether the ratio of a depth or a wave speed to its reference is 1, as far as a layer would
/// notice.
inline bool is_reference_level(double ratio)
{
  return std::abs(ratio - 1) < 1e-3;
}

/// Of a side's echo, and of the waves that make it.
struct Prediction
{
  double reflection;
  std::array<double, 2> frequencies;
  double widest_angle;
};

/// The layer of one side, with nothing left automatic.
template <int dim>
struct Layer
{
  Side<dim> side;
  LayerModel kind = LayerModel::none;
  Placement placement = Placement::outside;
  double width = 0;
  /// Cells that only widen the region, in the reference of a comparison.
  double margin = 0;
  int cells = 0; ///< those of the margin included, but not those of the buffer
  /// Undamped cells between the margin and the entrance, in which the fade begins.
  double buffer = 0;
  int buffer_cells = 0;
  /// Of the largest vortex that must leave; empty if the nonlinear terms do not fade.
  std::optional<double> vortex_radius;
  double strength = 0;
  DampingProfile profile = DampingProfile::quadratic;
  /// Their speeds along the side differ only over an uneven bed.
  double fastest_wave = 0;
  double slowest_wave = 0;
  /// The split PML's beta, along the normal.
  double time_shift = 0;
  /// The unsplit PML in a flow has one Mach vector and one beta for all layers that hang together.
  /// This is the first side of those.
  int first_connected_side = 0;
  SmallVector<dim> mach;
  SmallVector<dim> flow_time_shift;
  /// Its side's mean flow, if the flow varies.
  std::optional<SmallVector<dim>> local_flow;
  std::optional<Prediction> prediction;

  bool is_higher_order() const { return has_memory(kind) && kind != LayerModel::pml; }
  bool exists() const { return kind != LayerModel::none; }
  bool is_grown() const { return exists() && placement == Placement::outside; }

  double undamped_width() const { return margin + buffer; }

  /// Whether one of this layer's cells lies in the margin. @p index is that of its side.
  bool margin_holds(const CellMap<dim> &cell, int index) const
  {
    return std::any_of(cell.axes.begin(), cell.axes.end(),
                       [&](const CellAxis &axis) {
                         return axis.side == index &&
                                axis.at(0.5) * (undamped_width() + width) < margin;
                       });
  }

  /// Where the damping begins. Its side must have a surface.
  LayerSurface<dim> entrance() const
  {
    return placement == Placement::inside ? side.surface->shifted(-width)
           : undamped_width() > 0         ? side.surface->shifted(undamped_width())
                                          : *side.surface;
  }

  Damping damping() const { return {width, strength, fastest_wave, profile}; }

  /// The depth of a point in one of the layer's cells. A point on the entrance, to within
  /// rounding or a polygon's distance from its circle, has depth 0.
  double depth(const SmallVector<dim> &x) const { return snapped(entrance().depth(x)); }

  /// Those depths and the directions of the layer at the nodes of one of its cells, swept or not.
  /// @param index of this layer's side
  std::vector<RayPoint<dim>> ray_points(const Geometry<dim> &geometry, const CellMap<dim> &cell,
                                        int index, int degree) const;

  /// Whether any of a cell's @p points lies behind the entrance.
  bool reaches(const Points<dim> &points) const
  {
    return std::any_of(points.begin(), points.end(),
                       [&](const SmallVector<dim> &x) { return depth(x) > rounding(); });
  }

private:
  double rounding() const { return 1e-7 * width; }

  double snapped(double distance) const
  {
    return (is_grown() && undamped_width() == 0) || distance > -rounding() ? std::max(distance, 0.)
                                                                           : distance;
  }
};

/// What all perturbative or Pade layers have in common.
struct HigherOrder
{
  int order = 1;
  PerturbativeFamily family = PerturbativeFamily::al1;
  bool corner_term = true;
  double relaxation_time = never;
  SecondIntegral second_integral = SecondIntegral::nested;
};

/// The weight of the nonlinear part of a flux at a point.
template <int dim>
struct Fade
{
  double weight = 1;
  SmallVector<dim> gradient;
};

template <int dim>
struct LayerPlan
{
  /// At the point @p x of a cell that the layers of these @p sides reach.
  Fade<dim> fade_at(const std::vector<int> &sides, const SmallVector<dim> &x) const;

  /// The point of the region in front of a point @p x of the grown layers.
  SmallVector<dim> in_front_of(SmallVector<dim> x) const;

  /// The steady profile in such a cell, if any.
  const SteadyProfile<dim> *profile_in(const std::vector<int> &sides) const;

  /// The profile that the condition of @p boundary expects on a face with this centre, if any.
  const SteadyProfile<dim> *profile_on(int boundary, const SmallVector<dim> &centre) const;

  bool has_unsplit_pml() const
  {
    return pml_form == PmlForm::unsplit &&
           std::any_of(layers.begin(), layers.end(),
                       [](const Layer<dim> &layer) { return layer.kind == LayerModel::pml; });
  }

  std::vector<Layer<dim>> layers; ///< one for each side
  PmlForm pml_form = PmlForm::split;
  /// Whether the data of a case in a flow bring vorticity.
  bool has_vortical_data = false;
  /// Whether the solver then needs a second system, which gives the velocity that flows in.
  bool has_vortex_system = false;
  double frequency_shift = 0;
  HigherOrder higher_order;
  /// If a perturbative layer is known to grow: why it does, and the remedy.
  std::string instability;
  std::vector<Outlet> outlets;            ///< of all faces, with a layer or without
  std::optional<BoundingBox<dim>> region; ///< before any layer is grown
  Outline outline;
  std::vector<SteadyProfile<dim>> profiles;
  /// The boundaries with a prescribed pressure through which a flow enters only as backflow.
  std::set<int> outflows;
};

/// A line for the user on each layer.
template <int dim>
std::vector<std::string> describe(const LayerPlan<dim> &plan, const Case &settings);
} // namespace anechoic
