#pragma once

#include "output/observer.h"
#include "output/reflection_text.h"
#include "output/report/chart.h"
#include "output/report/film.h"
#include "output/report/raster.h"

namespace anechoic
{
/// report.html: one page that needs no other file and runs no script. All ranks call each function
/// together.
class Report final : public Observer
{
public:
  /// Draws the domain of @p solver.
  Report(const Solver &solver, Case case_settings, const Communicator &ranks);

  void open(const Manifest &earlier) override;
  /// Takes a few snapshots in the course of a run, and passes over the other calls.
  void observe(const Solver &solver, const OutputTime &stop) override;
  void save(Manifest &manifest) const override;

  void add_reflections(const std::vector<ReflectionTable> &tables);

  void add_section(const std::string &title, const std::vector<Chart> &charts);

  /// Adds a section that the case has asked for, ahead of the snapshots.
  void add_result(const std::string &title, const std::vector<Chart> &charts);

  /// @param facts preformatted, at the top
  void write(const std::string &command, const std::string &facts,
             const std::vector<std::string> &warnings) const;

private:
  const Case settings;
  Communicator communicator;
  Raster raster;
  std::string domain;
  Film film;
  std::string snapshots; ///< Of the velocity.
  double last_snapshot_time = -1;
  std::string results;
  std::string sections;
};
} // namespace anechoic
