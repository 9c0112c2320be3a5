#include "output/records.h"

#include "output/csv_table.h"

#include <fmt/format.h>

namespace anechoic
{
std::size_t first_analysed_sample(const Case &settings)
{
  return static_cast<std::size_t>(std::min(
      std::ceil(settings.output.analysis_start.value_or(0) / *settings.output.probe_interval -
                1e-6),
      1e15));
}

Records read_records(const Case &settings, const std::string &table, std::size_t stride)
{
  const double interval = *settings.output.probe_interval;
  Records records{static_cast<double>(first_analysed_sample(settings)) * interval, interval, {}};
  read_rows(settings.output.directory / table, std::numeric_limits<std::uint64_t>::max(),
            [&](double time, const std::vector<double> &values)
            {
              records.signals.resize(values.size() / stride);
              records.whole_first_signal.push_back(values.at(0));
              for (std::size_t i = 0;
                   i < records.signals.size() && time > records.first_time - interval / 2; ++i)
                records.signals[i].push_back(values[i * stride]);
            });
  return records;
}

std::optional<SpectralAnalysis> analysis_of(const Records &records, const Case &settings,
                                            Findings &findings)
{
  constexpr std::size_t fewest_samples = 8;
  const Place place = settings.place("Output/Analysis start");
  if (records.n_samples() < fewest_samples)
  {
    findings.warnings.push_back(place.says(
        fmt::format("there are no spectra, since the run has fewer than {} probe times from t = "
                    "{:.4g} on. Raise the End time, or lower the Analysis start.",
                    fewest_samples, records.first_time)));
    return std::nullopt;
  }
  const RecordTrend trend = trend_of(records.signals);
  const SpectralWindow window = settings.output.window.value_or(
      trend.is_steady || trend.remainder > 0.5 ? SpectralWindow::steady
                                               : SpectralWindow::transient);
  if (!settings.output.window && !trend.is_steady && trend.remainder > 0.05)
    findings.warnings.push_back(place.says(fmt::format(
        "from t = {:.4g} on, the waves are neither steady nor die away, so their spectra depend on "
        "the length of the run. For a pulse, raise the End time. For sound that goes on, start the "
        "analysis once it has built up. To accept the record as it is, set the Window.",
        records.first_time)));

  const SpectralAnalysis analysis(records.first_time, records.interval, records.n_samples(),
                                  window);
  for (const double frequency : settings.output.frequencies)
    if (window == SpectralWindow::steady && frequency * analysis.duration() < 0.9)
    {
      findings.warnings.push_back(
          settings.place("Output/Frequencies")
              .says(
                  fmt::format("the record of {:.4g} is shorter than a period of the frequency "
                              "{:g}, whose amplitude is therefore unreliable. Raise the End time.",
                              analysis.duration(), frequency)));
      break;
    }
  return analysis;
}

std::string fault_of_window(const std::vector<double> &driving, const SpectralAnalysis &analysis,
                            const Case &settings)
{
  const auto energy_of_first = [&](std::size_t count)
  { return std::inner_product(driving.data(), driving.data() + count, driving.data(), 0.); };
  const double energy = energy_of_first(driving.size());
  if (const RecordTrend trend = trend_of({driving});
      energy == 0 || trend.is_steady || trend.remainder > 0.05)
    return "";
  if (energy_of_first(std::min(first_analysed_sample(settings), driving.size())) > 1e-8 * energy)
    return "the Analysis start cuts off the pulse that drives the case. Set it to 0.";
  if (analysis.window() == SpectralWindow::transient)
    return "";
  return settings.output.window ? "a steady Window distorts the pulse that drives the case. Leave "
                                  "the Window auto."
                                : "the waves of the pulse have not died away. Raise the End time.";
}

void check_analysis_times(const Case &settings, double highest, Warnings &warnings)
{
  const std::vector<double> &frequencies = settings.output.frequencies;
  if (frequencies.empty())
    return;
  const Place place = settings.place("Output/Frequencies");
  const double top = *std::max_element(frequencies.begin(), frequencies.end());
  const double interval = *settings.output.probe_interval;
  refuse_if(top * interval > 0.499, place,
            fmt::format("a Probe interval of {:.3g} cannot sample the frequency {:g}. Set it to "
                        "{:.2g} or less, or remove that frequency.",
                        interval, top, 0.2 / top));
  if (top > highest && settings.discretization.checks_resolution)
    warnings.add(
        place,
        fmt::format("the frequency {:g} lies above {:.3g}, the highest that the mesh and the time "
                    "step carry. Expect errors of 10 % and more there, or refine the mesh.",
                    top, highest));
}

std::string spectrum_row(double frequency, std::size_t index, const std::complex<double> &value,
                         double decibels)
{
  return fmt::format("{:.12g},{},{:.12g},{:.12g},{:.12g}\n", frequency, index, value.real(),
                     value.imag(), decibels);
}
} // namespace anechoic
