#pragma once

#include "solvers/solver.h"

#include <filesystem>
#include <string>
#include <utility>
#include <vector>

namespace anechoic
{
/// solution.pvd and the VTU files that it lists.
class FieldSeries
{
public:
  FieldSeries(const Case &settings, const Communicator &ranks);

  void record(const Solver &solver, double time);

  /// The time and the file of each.
  using Frames = std::vector<std::pair<double, std::string>>;
  const Frames &frames_so_far() const { return frames; }
  void go_on_from(const Frames &earlier);

private:
  void write_list() const;

  /// Returns the file that holds, or lists the pieces of, the frame.
  template <int dim>
  std::string write_frame(const Solver &solver, double time) const;

  Communicator communicator;
  int dimension;
  std::vector<std::string> names; ///< the scalars, and then the velocity
  std::filesystem::path folder;
  Frames frames;
};
} // namespace anechoic
