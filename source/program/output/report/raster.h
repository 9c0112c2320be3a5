#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// A solver's scalar field on a grid of pixels; in 3D, on a plane through the middle.
class Raster
{
public:
  struct Pixel
  {
    double value = NAN; ///< not a number outside the mesh, and in a tank's air
    bool is_in_mesh = false;
    bool in_layer = false;
    bool is_on_wall = false; ///< In 2D. A wall of no thickness would not show otherwise.
    double cell = 0;         ///< tells neighbouring cells apart
  };

  /// Finds the mesh's extent. All ranks call this and draw() together.
  Raster(const Solver &solver, const Case &settings, const Communicator &ranks);

  /// Row by row from the bottom.
  /// @param component of the velocity, to be drawn in place of the scalar
  std::vector<Pixel> draw(const Solver &solver, std::optional<int> component = {}) const;

  /// The same for any @p values at the nodes, in the order of Solver::visit_cells().
  std::vector<Pixel> draw(const std::vector<double> &values) const;

  std::array<int, 2> axes{0, 1};
  std::array<std::array<double, 2>, 2> ranges{};
  std::array<int, 2> size{};
  /// In 3D, the third axis and the place of the plane on it.
  int depth_axis = 2;
  double depth = 0;

  /// The weight of a node in a pixel.
  struct Tap
  {
    std::uint32_t pixel;
    float weight;
    std::size_t node;
  };

private:
  void find_taps(const Solver &solver, const Case &settings);

  std::vector<Tap> taps;
  std::vector<Pixel> blank; ///< Without values.
  Communicator communicator;
  int dim;
  bool has_air;
};
} // namespace anechoic
