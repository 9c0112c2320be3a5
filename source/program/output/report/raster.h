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
    double cell = 0; ///< tells neighbouring cells apart
  };

  /// Finds the mesh's extent. All ranks call this and draw() together.
  Raster(const Solver &solver, const Case &settings, const Communicator &ranks);

  /// Row by row from the bottom.
  /// @param component of the velocity, to be drawn in place of the scalar
  std::vector<Pixel> draw(const Solver &solver, std::optional<int> component = {}) const;

  std::array<int, 2> axes{0, 1};
  std::array<std::array<double, 2>, 2> ranges{};
  std::array<int, 2> size{};
  /// In 3D, the third axis and the place of the plane on it.
  int depth_axis = 2;
  double depth = 0;

private:
  Communicator communicator;
  int dim;
  bool has_air;
};
} // namespace anechoic
