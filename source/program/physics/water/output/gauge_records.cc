#include "output/csv_table.h"
#include "output/observer.h"
#include "physics/water/reflection_gauges.h"
#include "physics/water/water_settings.h"

#include <anechoic/absorbers/wave_separation.h>

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Separates a regular wave from its reflection, by the elevations at the Reflection gauges in the
/// last periods of a run.
class GaugeRecords final : public Observer
{
public:
  explicit GaugeRecords(const ObservedRun &observed)
      : run(observed), gauges(*water_of(run.settings).reflection_gauges),
        start_time(run.settings.end_time - gauge_window(run.settings)), elevations(gauges.size())
  {
  }

  void open(const Manifest &earlier) override
  {
    if (const auto mark = earlier.tables.find("probes.csv");
        mark != earlier.tables.end() && run.communicator.is_root())
      read_rows(run.settings.output.directory / "probes.csv", mark->second.length,
                [&](double time, const std::vector<double> &values) { record(time, values); });
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (stop.records_probes && stop.time > start_time)
      record(stop.time, solver.probe_values());
  }

  void summarize(Findings &findings) const override
  {
    if (times.empty())
      return;
    const GaugeLine line(run.settings);
    std::vector<std::complex<double>> amplitudes;
    amplitudes.reserve(elevations.size());
    for (const std::vector<double> &values : elevations)
      amplitudes.push_back(fit_harmonics(times, values, line.period, n_gauge_harmonics)[1]);
    const SeparatedWaves waves =
        separate_waves(line.distances, amplitudes, line.incident_number, line.reflected_number);
    if (!std::isfinite(waves.reflection()))
      return;
    const double incident = std::abs(waves.incident);
    const double reflected = std::abs(waves.reflected);
    findings.numbers["reflection"] = {{"coefficient", reflected / incident},
                                      {"incident_amplitude", incident},
                                      {"reflected_amplitude", reflected},
                                      {"start_time", start_time}};
    findings.text += fmt::format("reflection {:.3g} %: amplitudes {:.4g} incident and {:.3g} "
                                 "reflected, from t = {:.4g} on\n",
                                 100 * reflected / incident, incident, reflected, start_time);
  }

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

  ObservedRun run;
  std::vector<int> gauges;
  double start_time;
  std::vector<double> times;
  std::vector<std::vector<double>> elevations;
};

const bool has_gauge_records = register_output<GaugeRecords>("reflection", has_gauges);
} // namespace
} // namespace anechoic
