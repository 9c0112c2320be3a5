#pragma once

#include "output/reflection_text.h"
#include "output/report/chart.h"
#include "output/report/raster.h"
#include "solvers/solver.h"

namespace anechoic
{
/// report.html: one page that needs no other file and runs no script. All ranks call each function
/// together.
class Report
{
public:
  /// Draws the domain of @p solver.
  Report(const Solver &solver, const Case &case_settings, const Communicator &ranks);

  /// Takes a few in the course of a run, and passes over the other calls.
  void offer_snapshot(const Solver &solver, double time);

  void add_histories(double end_time);
  void add_reflections(const std::vector<ReflectionTable> &tables);

  void add_section(const std::string &title, const std::vector<Chart> &charts);

  /// @param facts preformatted, at the top
  void write(const std::string &command, const std::string &facts,
             const std::vector<std::string> &warnings) const;

  /// As HTML, and for a checkpoint to keep.
  std::string snapshots;
  double last_snapshot_time = -1;

private:
  const Case &settings;
  Communicator communicator;
  Raster raster;
  std::string domain;
  std::string sections;
};
} // namespace anechoic
