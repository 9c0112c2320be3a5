#pragma once

#include "solvers/collocation/connections.h"
#include "solvers/collocation/sources.h"
#include "solvers/exact_side.h"
#include "solvers/state_archive.h"

namespace anechoic::collocation
{
/// The exact conditions of a 2D box. Each couples its whole side, so every rank gathers the side's
/// traces and keeps a copy of its memory.
class ExactSides
{
public:
  /// Does not communicate.
  ExactSides(const Layout<2> &layout, const std::vector<ComputedFace> &faces, const Case &settings,
             const Communicator &ranks);

  /// Writes the outside states into the tail of @p vector, and advances the memory by the stage.
  void take_stage(double *vector, const StageTargets &targets);

  std::int64_t memory_size() const;

  /// Returns a warning if the memory that it has loaded may be in another basis.
  std::optional<std::string> transfer_memory(Record &record);

private:
  struct Side
  {
    ExactSide condition;
    /// This rank's faces, each with the number of its first node along the side.
    std::vector<std::pair<ComputedFace, int>> faces;
    std::vector<double> solution;
    std::vector<double> stage;
  };

  Communicator communicator;
  int n_line_nodes;
  std::vector<Side> sides;
  std::vector<double> rates;
};
} // namespace anechoic::collocation
