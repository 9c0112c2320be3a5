#include "output/driving_signal.h"
#include "output/records.h"
#include "output/report/report.h"
#include "support/files.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Writes spectra.csv, transfer.csv, bands.csv and statistics.csv from probes.csv.
class ProbeSpectra final : public Observer
{
public:
  explicit ProbeSpectra(const ObservedRun &observed) : run(observed), settings(run.settings) {}

  void finish(const Solver & /*solver*/, Findings &findings) override
  {
    run.communicator.on_root(
        [&]
        {
          records = read_records(settings, "probes.csv", settings.n_fields());
          write_statistics();
          const std::optional<SpectralAnalysis> analysis =
              settings.output.has_spectra() ? analysis_of(records, settings, findings)
                                            : std::nullopt;
          if (!analysis)
            return;
          findings.text +=
              fmt::format("spectra    of a {} record from t = {:.4g} to {:.4g}\n",
                          analysis->window() == SpectralWindow::steady ? "steady" : "transient",
                          records.first_time, records.first_time + analysis->duration());
          sample_driver(*analysis);
          if (!settings.output.frequencies.empty())
            write_spectra(*analysis, findings);
          if (settings.output.bands != Bands::none)
            write_bands(*analysis, findings);
        });
  }

  void add_charts(Report &report, double /*end_time*/) const override
  {
    report.add_result("Spectra and levels", charts);
  }

private:
  static constexpr std::size_t most_lines = 8;

  void write(const char *name, const std::string &text) const
  {
    replace_file(settings.output.directory / name, text);
  }

  /// The free decay after a pulse has spectra too, so a fault here needs no warning.
  void sample_driver(const SpectralAnalysis &analysis)
  {
    driver = driving_signal(settings);
    if (!driver)
      return;
    const std::size_t first = first_analysed_sample(settings);
    std::vector<double> values(first + records.n_samples());
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = driver->value(static_cast<double>(i) * records.interval);
    driver_fault = fault_of_window(values, analysis, settings);
    driver_record.assign(records.n_samples(), 0);
    if (driver_fault.empty())
      std::copy_n(values.data() + first, driver_record.size(), driver_record.begin());
  }

  /// Draws values[i][probe] over the frequencies or, if there are more probes, along those.
  void draw(const std::string &caption, const std::string &label,
            const std::vector<double> &frequencies, const std::vector<std::vector<double>> &values,
            bool is_in_bands = false)
  {
    const std::size_t n_probes = records.signals.size();
    const bool is_along_probes =
        frequencies.size() < std::min(n_probes, most_lines + 1) && !is_in_bands;
    const std::size_t n_lines = is_along_probes ? frequencies.size() : n_probes;
    Chart chart{caption, {is_along_probes ? "probe" : "frequency", is_in_bands}, {label}};
    for (std::size_t line = 0; line < n_lines; line += (n_lines + most_lines - 1) / most_lines)
    {
      Series &series = chart.lines.emplace_back(
          Series{is_along_probes ? fmt::format("frequency {:g}", frequencies[line])
                                 : fmt::format("probe {}", line),
                 {}});
      for (std::size_t i = 0; i < (is_along_probes ? n_probes : frequencies.size()); ++i)
        series.points.push_back(is_along_probes
                                    ? std::array{static_cast<double>(i), values[line][i]}
                                    : std::array{frequencies[i], values[i][line]});
      std::sort(series.points.begin(), series.points.end(),
                [](const auto &a, const auto &b) { return a[0] < b[0]; });
      chart.has_dots = series.points.size() < 50;
    }
    if (!frequencies.empty())
      charts.push_back(chart);
  }

  void write_statistics()
  {
    if (records.n_samples() == 0)
      return;
    const bool is_height = settings.equation->fields.is_height;
    std::string text = fmt::format("probe,x,y,z,mean,rms,maximum,{}\n",
                                   is_height ? "significant_height" : "level");
    Series line;
    for (std::size_t probe = 0; probe < records.signals.size(); ++probe)
    {
      const std::vector<double> &values = records.signals[probe];
      const auto count = static_cast<double>(values.size());
      const double mean = std::accumulate(values.begin(), values.end(), 0.) / count;
      double variance = 0;
      double largest = -never;
      for (const double value : values)
      {
        variance += (value - mean) * (value - mean) / count;
        largest = std::max(largest, is_height ? value : std::abs(value));
      }
      std::vector<double> x = settings.output.probes[probe];
      x.resize(3);
      line.points.push_back({static_cast<double>(probe),
                             is_height ? 4 * std::sqrt(variance) : level_in_decibels(variance)});
      text += fmt::format("{},{:.12g},{:.12g},{:.12g},{:.12g},{:.12g}\n", probe, fmt::join(x, ","),
                          mean, std::sqrt(variance), largest, line.points.back()[1]);
    }
    write("statistics.csv", text);
    if (line.points.size() > 2 && !settings.output.has_spectra())
      charts.push_back({"The strength of the waves at the probes.",
                        {"probe"},
                        {is_height ? "significant height" : "level in dB"},
                        {line},
                        true});
  }

  void write_spectra(const SpectralAnalysis &analysis, Findings &findings)
  {
    const bool is_height = settings.equation->fields.is_height;
    // The transfer function of a frequency that the signal hardly has would be noise.
    double weakest = 0;
    for (const double value : driver_record)
      weakest += (analysis.window() == SpectralWindow::steady ? 1e-2 : 1e-4) * std::abs(value) /
                 static_cast<double>(driver_record.size());

    std::string spectra = "frequency,probe,real,imaginary,level\n";
    std::string transfer = "frequency,probe,real,imaginary,gain\n";
    std::vector<double> driven;
    std::vector<std::vector<double>> sizes;
    std::vector<std::vector<double>> gains;
    for (const double frequency : settings.output.frequencies)
    {
      const std::vector<std::complex<double>> amplitudes =
          analysis.amplitudes(records.signals, frequency);
      sizes.emplace_back();
      for (std::size_t probe = 0; probe < amplitudes.size(); ++probe)
      {
        spectra += spectrum_row(frequency, probe, amplitudes[probe], level_of(amplitudes[probe]));
        sizes.back().push_back(is_height ? std::abs(amplitudes[probe])
                                         : level_of(amplitudes[probe]));
      }
      const std::complex<double> input =
          driver ? analysis.amplitudes({driver_record}, frequency)[0] : 0;
      if (!(std::abs(input) > weakest))
        continue;
      driven.push_back(frequency);
      gains.emplace_back();
      for (std::size_t probe = 0; probe < amplitudes.size(); ++probe)
        transfer += spectrum_row(
            frequency, probe, amplitudes[probe] / input,
            gains.back().emplace_back(20 * std::log10(std::abs(amplitudes[probe] / input))));
    }
    write("spectra.csv", spectra);
    draw("The spectra at the probes.", is_height ? "amplitude" : "level in dB",
         settings.output.frequencies, sizes);
    if (!driver)
    {
      findings.text += "transfer   none, since no single signal makes all the waves\n";
      return;
    }
    write("transfer.csv", transfer);
    draw("The transfer function from " + driver->name + ".", "gain in dB", driven, gains);
    findings.text +=
        !driver_fault.empty()
            ? "transfer   none, since " + driver_fault + "\n"
            : fmt::format(
                  "transfer   from {}, which is strong enough at {} of the {} frequencies\n",
                  driver->name, driven.size(), settings.output.frequencies.size());
  }

  void write_bands(const SpectralAnalysis &analysis, Findings &findings)
  {
    // A band must be wider than the line that the window makes of a tone.
    const int per_octave = settings.output.bands == Bands::octave ? 1 : 3;
    const double width = std::pow(2., 1. / per_octave);
    const double lowest =
        (analysis.window() == SpectralWindow::steady ? 4 / (width - 1) : 1) / analysis.duration();
    const std::vector<FrequencyBand> bands = frequency_bands(
        per_octave, lowest,
        std::min(0.5 / records.interval, settings.discretization.checks_resolution
                                             ? std::sqrt(width) * run.highest_frequency
                                             : never));
    if (bands.empty())
      findings.warnings.push_back(settings.place("Output/Bands")
                                      .says("the record is too short for any band that the run "
                                            "carries. Raise the End time."));
    const std::vector<double> inputs =
        driver ? analysis.mean_squares(driver_record, bands) : std::vector<double>();
    const double weakest = (analysis.window() == SpectralWindow::steady ? 1e-4 : 1e-8) *
                           std::accumulate(inputs.begin(), inputs.end(), 0.);

    std::vector<std::vector<double>> squares;
    squares.reserve(records.signals.size());
    for (const std::vector<double> &signal : records.signals)
      squares.push_back(analysis.mean_squares(signal, bands));
    std::string text = driver ? "frequency,probe,level,gain\n" : "frequency,probe,level\n";
    std::vector<double> centres;
    std::vector<std::vector<double>> levels(bands.size());
    for (std::size_t band = 0; band < bands.size(); ++band)
    {
      centres.push_back(bands[band].nominal);
      for (std::size_t probe = 0; probe < squares.size(); ++probe)
        text += fmt::format(
            "{:g},{},{:.12g}{}\n", centres.back(), probe,
            levels[band].emplace_back(level_in_decibels(squares[probe][band])),
            !driver
                ? ""
                : fmt::format(",{:.12g}", inputs[band] > weakest
                                              ? 10 * std::log10(squares[probe][band] / inputs[band])
                                              : NAN));
    }
    write("bands.csv", text);
    draw(per_octave == 1 ? "The levels in octave bands." : "The levels in third-octave bands.",
         "level in dB", centres, levels, true);
  }

  ObservedRun run;
  const Case &settings;
  Records records;
  std::optional<DrivingSignal> driver;
  std::vector<double> driver_record; ///< It is zero if there is a fault.
  std::string driver_fault;
  std::vector<Chart> charts;
};

const bool has_probe_spectra = register_output<ProbeSpectra>(
    "spectra",
    [](const Case &settings)
    {
      return !settings.output.probes.empty() &&
             (settings.output.has_spectra() || settings.output.maps == true);
    },
    {"spectra.csv", "transfer.csv", "bands.csv", "statistics.csv"});
} // namespace
} // namespace anechoic
