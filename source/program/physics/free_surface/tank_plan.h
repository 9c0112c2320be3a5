#pragma once

#include "physics/water/water_settings.h"

#include <anechoic/design/outlet.h>

namespace anechoic::wave_tank
{
/// The tank's own keys in the section Mesh.
struct TankSettings
{
  std::optional<std::vector<double>> elevation_range;
  std::optional<double> row_height;
};

/// The tank's own key in each boundary.
struct TankBoundarySettings
{
  std::optional<bool> mass_damping;
};

/// Horizontal coordinates; a flume has y = 0.
using Site = SmallVector<2>;

struct TankLayer
{
  int axis() const { return face / 2; }
  double outward() const { return face % 2 == 0 ? -1 : 1; }
  double depth_of(const Site &x) const { return outward() * (x[axis()] - entrance); }

  int face = 0; ///< xmin, xmax, ymin or ymax
  double entrance = 0;
  double width = 0;
  double strength = 0;
  DampingProfile profile = DampingProfile::quadratic;
  bool damps_mass = true;
  double period = 0;
  double still_depth = 0;
  std::optional<double> amplitude; ///< of the wave that it makes
};

/// The layout of a tank, with nothing left automatic. Its rows of cells are level around the
/// surface, and below that follow the bed.
class TankPlan
{
public:
  /// The user's box alone, with no layers and no rows yet.
  explicit TankPlan(const Case &settings);

  /// Beyond the user's box, the bed continues level.
  double still_depth(Site x) const;

  /// Of a point that lies @p index cells along a horizontal axis, before refinement.
  double coordinate(int axis, double index) const;

  /// The same for rows, which count from the bed.
  double height(double row, double depth) const;

  double fine_row_height() const { return std::ldexp(row_height, -refinements); }

  /// The surface is smeared over twice this.
  double half_width() const { return 2 * fine_row_height(); }

  bool in_layer(const Site &x) const;

  std::vector<std::vector<double>> lines; ///< along each horizontal axis, before refinement
  int refinements;
  int deep_rows = 0;
  int level_rows = 0;
  double row_height = 0;
  double lowest_level = 0; ///< where the level rows begin
  std::vector<TankLayer> layers;
  std::vector<std::string> descriptions; ///< of the layers
  std::vector<Outlet> outlets;
  double shortest_period = never;
  double time_step = 0;

private:
  MeshSettings mesh;
  std::shared_ptr<const Bathymetry> bed;
};

std::unique_ptr<Solver> make_solver(const SolverInput &input, const TankPlan &plan);
} // namespace anechoic::wave_tank
