#pragma once

#include "mesh/coarse_mesh.h"
#include "physics/free_surface/layout/bed_steps.h"
#include "physics/free_surface/layout/initial_surface.h"
#include "physics/free_surface/layout/wave_maker.h"

#include <anechoic/design/outlet.h>

#include <variant>

namespace anechoic::wave_tank
{
struct TankLayer
{
  int axis() const { return face / 2; }
  double outward() const { return face % 2 == 0 ? -1 : 1; }
  double depth_of(const Site &x) const { return outward() * (x[axis()] - entrance); }

  int face = 0; ///< xmin, xmax, ymin or ymax
  double entrance = 0;
  WaterWaveLayer design;
  std::optional<WaveMaker> maker;
};

/// The rows of cells, from the bed upwards. Deep rows follow the bed, level rows of equal height
/// hold the surface, and with two phases graded rows of air reach the open top.
struct TankRows
{
  int count() const { return deep + level + air; }

  int deep = 0;
  int level = 0;
  int air = 0;
  /// The deep rows form one storey more on the deep side of each step.
  int in_storey = 0;
  /// Whether the level rows stand on the bed, and bend with it, in place of the highest storey.
  bool reach_bed = false;
  double height = 0;
  double lowest_level = 0;
  double highest_level = 0;
  double top = 0;
};

/// A mesh that the user has made, with its faces claimed.
struct MeshedRegion
{
  /// A face counts as upright if its normal rises or falls by less than this. Curved cells follow
  /// an upright wall only roughly.
  static constexpr double upright_slack = 0.1;

  std::variant<CoarseMesh<2>, CoarseMesh<3>> mesh;
  /// If not, it ends at the still level, and the plan adds the rows around the surface.
  bool holds_air = false;
  double top = 0;
  double surface_cell_height = 0;
};

/// The layout of a tank, with nothing left automatic.
struct TankPlan
{
  int n_axes() const { return static_cast<int>(lines.size()); }

  /// Beyond the user's region, the bed continues level.
  double still_depth(Site x) const;

  /// Of a point that lies @p index cells along a horizontal axis, before refinement.
  double coordinate(int axis, double index) const;

  /// The same for rows, which count from the deepest storey. A point on a step belongs to the given
  /// @p terrace.
  double height(double row, const Site &x, std::size_t terrace) const;

  /// The lowest row that exists there.
  int first_row(std::size_t terrace) const;

  double fine_row_height() const { return std::ldexp(rows.height, -refinements); }
  double fine_cell_size(int axis) const { return std::ldexp(cell_size[axis], -refinements); }

  bool in_layer(const Site &x) const;

  /// The first layer that makes a wave; null if none does.
  const TankLayer *first_maker() const;

  template <int dim>
  SmallVector<dim> current_in() const
  {
    SmallVector<dim> velocity;
    std::copy_n(current.entries.begin(), dim - 1, velocity.entries.begin());
    return velocity;
  }

  /// The corners of the user's region, and the size of its cells before refinement.
  Site lower;
  Site upper;
  Site cell_size;
  /// The boundary at each end of the region, in the order of #face_names.
  std::vector<int> ends;
  std::shared_ptr<const Bathymetry> bed;
  std::shared_ptr<const MeshedRegion> meshed; ///< Null for a box.
  Place mesh_place;
  Terraces terraces;
  bool has_curved_bed = true;
  bool has_level_bed = true;

  /// Along each horizontal axis, before refinement. Within a meshed region there are none.
  std::vector<std::vector<double>> lines;
  int refinements = 0;
  TankRows rows;

  Site current;
  std::shared_ptr<const InitialSurface> initial_surface; ///< Null with one phase.
  /// The depth of the water that moves, as a scale for speeds.
  double column = 0;
  std::vector<TankLayer> layers;
  std::vector<std::string> descriptions; ///< of the layers
  std::vector<Outlet> outlets;
  double shortest_period = never;
  double time_step = 0;
};

std::unique_ptr<Solver> make_solver(const SolverInput &input, const TankPlan &plan);
} // namespace anechoic::wave_tank
