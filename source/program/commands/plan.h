#pragma once

#include "solvers/solver.h"

namespace anechoic
{
/// What check_limits() finds.
struct Limits
{
  double highest_frequency() const { return std::min(of_mesh, of_step); }

  /// The highest frequencies that are carried.
  double of_mesh = 0;
  double of_step = 0;
  bool has_random_data = false;
  bool has_no_waves = false;  ///< Whether all data were zero wherever they were sampled.
  bool stays_at_rest = false; ///< Whether that is certain.
};

/// How the echo of a run is measured.
struct MeterPlan
{
  std::optional<Case> reference; ///< Empty if it is not measured,
  std::string obstacle;          ///< for this reason.
  double added_work = 0;         ///< An estimate, over the work of the run itself.
};

/// What set-up has made of a request.
struct Plan
{
  Case settings; ///< A copy of the request, with each choice in place of its `auto`.
  std::unique_ptr<Solver> solver; ///< In its initial state.
  Limits limits{};
  MeterPlan meter{};
};

/// Lays out the mesh and the layers, and builds the solver. The times are left to resolve_times().
/// All ranks call this together.
Plan make_plan(const Case &request, const Communicator &communicator, Warnings &warnings);
} // namespace anechoic
