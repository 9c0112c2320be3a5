#include "output/report/report.h"
#include "physics/free_surface/sea_analysis.h"
#include "physics/water/output/elevation_records.h"
#include "support/files.h"

#include <anechoic/absorbers/wave_separation.h>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <numeric>

namespace anechoic::wave_tank
{
namespace
{
/// The variances of the two waves in a band of frequencies.
struct SeaBand
{
  double reflection() const { return std::sqrt(reflected / incident); }

  double frequency = 0;
  double width = 0;
  double incident = 0;
  double reflected = 0;
};

/// Interpolates equally spaced @p values at a fractional index.
double cubic_value(const std::vector<double> &values, double index)
{
  const double first =
      std::clamp(std::floor(index) - 1, 0., static_cast<double>(values.size()) - 4);
  double sum = 0;
  for (int i = 0; i < 4; ++i)
  {
    double weight = 1;
    for (int j = 0; j < 4; ++j)
      weight *= j == i ? 1 : (index - first - j) / (i - j);
    sum += weight * values[static_cast<std::size_t>(first) + i];
  }
  return sum;
}

std::vector<int> wave_gauges(const Case &settings)
{
  std::vector<int> gauges;
  for (int probe = 0; probe < static_cast<int>(settings.output.probes.size()); ++probe)
    if (is_wave_gauge(settings, settings.output.probes[probe]))
      gauges.push_back(probe);
  return gauges;
}

/// Gives the significant height at each wave gauge, and the reflection by frequency.
class SeaRecords final : public ElevationRecords
{
public:
  explicit SeaRecords(const ObservedRun &observed)
      : ElevationRecords(observed, wave_gauges(observed.settings),
                         *observed.settings.output.analysis_start),
        maker(*wave_maker(run.settings))
  {
  }

  void summarize(Findings &findings) const override
  {
    run.communicator.on_root(
        [&]
        {
          add_heights(findings);
          if (has_gauges(run.settings))
            add_reflection(findings);
        });
  }

  void add_charts(Report &report, double end_time) const override
  {
    if (!has_gauges(run.settings) || end_time < run.settings.end_time)
      return;
    Series incident{"incident", {}};
    Series reflected{"reflected", {}};
    for (const SeaBand &band : bands())
    {
      incident.points.push_back({band.frequency, band.incident / band.width});
      reflected.points.push_back({band.frequency, band.reflected / band.width});
    }
    report.add_section("Sea state", {{"The spectra at the reflection gauges.",
                                      {"frequency"},
                                      {"variance density", true},
                                      {incident, reflected}}});
  }

private:
  void add_heights(Findings &findings) const
  {
    std::vector<double> heights;
    for (std::size_t i = 0; i < gauges.size(); ++i)
    {
      const std::vector<double> &values = elevations[i];
      const auto n = static_cast<double>(values.size());
      const double mean = std::accumulate(values.begin(), values.end(), 0.) / n;
      const double square =
          std::inner_product(values.begin(), values.end(), values.begin(), 0.) / n;
      heights.push_back(4 * std::sqrt(std::max(square - mean * mean, 0.)));
      findings.numbers["significant_height"].emplace_back(fmt::format("probe_{}", gauges[i]),
                                                          heights.back());
    }
    const auto [lowest, highest] = std::minmax_element(heights.begin(), heights.end());
    findings.text +=
        fmt::format("sea state  Hs {:.4g} to {:.4g} at the gauges, from t = {:.4g} on\n", *lowest,
                    *highest, start_time);
  }

  /// Those that hold a thousandth of the strongest one's energy, and that the gauges can separate.
  std::vector<SeaBand> bands() const
  {
    const double interval = *run.settings.output.probe_interval;
    const double recorded = interval * static_cast<double>(times.size());
    // Whole repeats of a sea need no taper, and each of its waves is then one line of the spectrum.
    const double repeat_time = maker.incoming.repeat_time.value_or(never);
    const double repeats = std::floor((recorded + 2 * interval) / repeat_time);
    const double duration = repeats > 0 ? repeats * repeat_time : recorded;
    const double tapered = repeats > 0 ? 0 : 0.1 * duration;
    const auto n_samples = static_cast<int>(std::round(duration / interval));
    std::vector<WaveTrain> records;
    std::array<double, 2> energies{};
    for (const int gauge : *water_of(run.settings).reflection_gauges)
    {
      const std::vector<double> &record =
          elevations[std::find(gauges.begin(), gauges.end(), gauge) - gauges.begin()];
      std::vector<double> values;
      for (int i = n_samples - 1; i >= 0; --i)
      {
        const double age = duration * i / n_samples;
        const double edge = std::min(age, duration - age);
        const double value = cubic_value(record, (recorded - age) / interval - 1);
        values.push_back(edge < tapered ? value * std::pow(std::sin(M_PI / 2 * edge / tapered), 2)
                                        : value);
        energies[0] += value * value;
        energies[1] += values.back() * values.back();
      }
      records.push_back(waves_of_record(values, duration / n_samples, 4 / *maker.design_period));
    }
    const double kept_energy = energies[1] / energies[0];

    const GaugeLine line(run.settings);
    const double lines_in_band = std::max(std::round(0.1 * duration / *maker.design_period), 1.);
    std::map<double, SeaBand> sums;
    for (const auto &[frequency, waves] : separate_sea(
             line.distances, records, line.depth, line.current, water_of(run.settings).gravity))
    {
      const double first = lines_in_band * std::floor((frequency * duration + 0.5) / lines_in_band);
      SeaBand &band = sums[first];
      band.frequency = (first + (lines_in_band - 1) / 2) / duration;
      band.width += 1 / duration;
      band.incident += std::norm(waves.incident) / 2 / kept_energy;
      band.reflected += std::norm(waves.reflected) / 2 / kept_energy;
    }
    double strongest = 0;
    for (const auto &[first, band] : sums)
      strongest = std::max(strongest, band.incident);
    std::vector<SeaBand> strong;
    for (const auto &[first, band] : sums)
      if (band.incident > 1e-3 * strongest)
        strong.push_back(band);
    return strong;
  }

  void add_reflection(Findings &findings) const
  {
    std::string table = "frequency,incident_density,reflected_density,coefficient\n";
    SeaBand whole;
    for (const SeaBand &band : bands())
    {
      table +=
          fmt::format("{:.8g},{:.8g},{:.8g},{:.8g}\n", band.frequency, band.incident / band.width,
                      band.reflected / band.width, band.reflection());
      whole.incident += band.incident;
      whole.reflected += band.reflected;
    }
    if (whole.incident == 0)
      return;
    replace_file(run.settings.output.directory / "sea_reflection.csv", table);
    findings.numbers["reflection"] = {{"coefficient", whole.reflection()},
                                      {"incident_height", 4 * std::sqrt(whole.incident)},
                                      {"reflected_height", 4 * std::sqrt(whole.reflected)},
                                      {"start_time", start_time}};
    findings.text += fmt::format(
        "reflection {:.3g} %: Hs {:.4g} incident and {:.3g} reflected; see sea_reflection.csv\n",
        100 * whole.reflection(), 4 * std::sqrt(whole.incident), 4 * std::sqrt(whole.reflected));
  }

  const BoundarySettings &maker;
};

const bool has_sea_records =
    register_output<SeaRecords>("sea state", measures_sea, {"sea_reflection.csv"});
} // namespace
} // namespace anechoic::wave_tank
