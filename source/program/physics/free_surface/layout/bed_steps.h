#pragma once

#include "physics/free_surface/layout/tank_settings.h"

namespace anechoic::wave_tank
{
using DepthFunction = std::function<double(const Site &)>;

/// A vertical face of the bed, which spans the tank.
struct BedStep
{
  double position;
  double margin; ///< So far from the position, the bed has its own depth on either side.
  bool descends; ///< Whether the water is deeper behind it.
  double shallow_depth;
};

/// The stretches of the bed between its steps. Each step adds a storey of rows on its deep side, so
/// that the edge of the step is a line of the mesh.
struct Terraces
{
  /// Finds the steps of a bed between two corners. There are none unless all of them span the tank
  /// at right angles to one axis.
  static Terraces of_bed(const DepthFunction &depth, const Site &lower, const Site &upper,
                         int n_axes);

  int most_storeys() const { return *std::max_element(storeys.begin(), storeys.end()); }
  std::size_t terrace_at(const Site &x) const;

  /// The nearest point at which the bed has the depth of that terrace.
  Site onto(std::size_t terrace, Site x) const;

  /// The depth at which a storey ends. Storey 1 is the highest, and begins at the depth @p ceiling.
  double floor_depth(int storey, const Site &x, std::size_t terrace, double ceiling,
                     const DepthFunction &depth) const;

  /// Lines about @p size apart or less, which lie on the steps and, if @p crowds, crowd towards
  /// them.
  std::vector<double> graded_lines(double lower, double upper, double size, bool crowds) const;

  int axis = 0;
  std::vector<BedStep> steps;
  std::vector<int> storeys{1}; ///< Of each terrace.
};
} // namespace anechoic::wave_tank
