#pragma once

#include "output/csv_table.h"
#include "output/observer.h"

namespace anechoic
{
/// Keeps the elevations at some probes from a time on. A resumed run reads the earlier ones back
/// from probes.csv, and only on the root rank.
class ElevationRecords : public Observer
{
public:
  void open(const Manifest &earlier) final
  {
    if (const auto mark = earlier.tables.find("probes.csv");
        mark != earlier.tables.end() && run.communicator.is_root())
      read_rows(run.settings.output.directory / "probes.csv", mark->second.length,
                [&](double time, const std::vector<double> &values) { record(time, values); });
  }

  void observe(const Solver &solver, const OutputTime &stop) final
  {
    if (stop.records_probes && stop.time > start_time)
      record(stop.time, solver.probe_values());
  }

protected:
  ElevationRecords(const ObservedRun &observed, std::vector<int> probes, double start)
      : run(observed), gauges(std::move(probes)), start_time(start), elevations(gauges.size())
  {
  }

  ObservedRun run;
  std::vector<int> gauges;
  double start_time;
  std::vector<double> times;
  std::vector<std::vector<double>> elevations;

private:
  void record(double time, const std::vector<double> &probe_values)
  {
    if (!(time > start_time + 1e-9 * run.settings.end_time))
      return;
    times.push_back(time);
    for (std::size_t i = 0; i < gauges.size(); ++i)
      elevations[i].push_back(
          probe_values[static_cast<std::size_t>(gauges[i]) * run.settings.n_fields()]);
  }
};
} // namespace anechoic
