#include "physics/water/output/elevation_records.h"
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
class GaugeRecords final : public ElevationRecords
{
public:
  explicit GaugeRecords(const ObservedRun &observed)
      : ElevationRecords(observed, *water_of(observed.settings).reflection_gauges,
                         observed.settings.end_time - gauge_window(observed.settings))
  {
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
};

const bool has_gauge_records = register_output<GaugeRecords>("reflection", separates_regular_wave);
} // namespace
} // namespace anechoic
