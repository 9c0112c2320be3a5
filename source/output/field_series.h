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

private:
  /// Returns the file that holds, or lists the pieces of, the frame.
  template <int dim>
  std::string write_frame(const Solver &solver, double time) const;

  Communicator communicator;
  int dimension;
  std::vector<std::string> names; ///< the scalars, and then the velocity
  std::filesystem::path folder;
  std::vector<std::pair<double, std::string>> frames;
};
} // namespace anechoic
