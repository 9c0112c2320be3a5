#include "output/far_field/far_surface.h"
#include "output/records.h"
#include "output/report/report.h"
#include "support/files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <ostream>

namespace anechoic
{
namespace
{
/// The angle of each point in degrees, if they all lie on a circle in the plane of x and y.
std::optional<std::vector<double>> angles_on_circle(const std::vector<std::vector<double>> &points)
{
  if (points.size() < 5)
    return std::nullopt;
  const auto planar = [&](std::size_t i)
  { return std::complex<double>(points[i][0], points[i][1]); };
  const std::complex<double> a = planar(points.size() / 3) - planar(0);
  const std::complex<double> b = planar(2 * points.size() / 3) - planar(0);
  const std::complex<double> centre =
      planar(0) + (std::norm(a) * b - std::norm(b) * a) / (std::conj(a) * b - a * std::conj(b));
  std::vector<double> angles;
  for (std::size_t i = 0; i < points.size(); ++i)
  {
    if (!(std::abs(std::abs(planar(i) - centre) / std::abs(planar(0) - centre) - 1) < 1e-3) ||
        std::abs(planar(0) - centre) > 1e3 * std::abs(a))
      return std::nullopt;
    angles.push_back(180 / M_PI * std::arg(planar(i) - centre));
  }
  return angles;
}

/// Writes far_field.csv and directivity.csv at the end of a run.
template <int dim>
class FarFieldTables final : public Observer
{
public:
  explicit FarFieldTables(const ObservedRun &observed)
      : run(observed), settings(run.settings), interval(*settings.output.probe_interval),
        place(settings.place("Output/Far field"))
  {
  }

  void prepare(const Solver &solver, Warnings &warnings) override
  {
    surface.emplace(solver, settings, run.communicator, warnings);
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (stop.records_probes)
      surface->record(solver);
  }

  void transfer_state(StateArchive &archive) override { surface->transfer_state(archive); }

  void finish(const Solver & /*solver*/, Findings &findings) override
  {
    n_samples = surface->strengths.of_scalar.size();
    n_quiet = count_quiet_samples();
    for (const auto &[shortest, longest] : surface->travel_times())
    {
      delays.push_back(std::floor(shortest / interval));
      spread = std::max(spread, static_cast<std::size_t>(longest / interval - delays.back()) + 1);
    }
    signals = surface->signals(delays, n_samples + spread);
    judge_surface(findings);
    run.communicator.on_root([&] { write_signals(findings); });
    write_directivity(findings);
  }

  void add_charts(Report &report, double /*end_time*/) const override
  {
    report.add_result("Far field", charts);
  }

private:
  static constexpr std::size_t most_lines = 6;

  void judge_surface(Findings &findings) const
  {
    const auto total = [](const std::vector<double> &values)
    { return std::accumulate(values.begin(), values.end(), 0.); };
    const auto &[of_scalar, of_velocity, of_curvature] = surface->strengths;
    // This ratio belongs to a tone with four samples in a period.
    if (total(of_curvature) > 4 * total(of_scalar))
      findings.warnings.push_back(
          settings.place("Output/Probe interval")
              .says("is too long for the waves that pass the surface of the far field, which will "
                    "be wrong. Halve it, or leave it auto."));
    if (settings.output.far_field_surface == FarFieldSurface::open &&
        !settings.medium.is_at_rest() && settings.equation->rules.carries_vortices &&
        total(of_velocity) > 100 * total(of_scalar))
      findings.warnings.push_back(place.says(
          "vortices cross the surface of the integral, which takes them for sound. End the run "
          "before they do, enlarge the region, or for a body set Far field surface = walls."));
  }

  /// The number of samples at the end in which no waves pass the surface.
  std::size_t count_quiet_samples() const
  {
    const std::vector<double> &strength = surface->strengths.of_scalar;
    const double peak = *std::max_element(strength.begin(), strength.end());
    return static_cast<std::size_t>(std::find_if(strength.rbegin(), strength.rend(),
                                                 [&](double square)
                                                 { return square > 1e-4 * peak; }) -
                                    strength.rbegin());
  }

  bool have_waves_left() const { return 20 * n_quiet >= n_samples; }

  /// A signal is complete from its delay on, for as long as the record. It is also known later if
  /// the waves have left the surface by the end.
  void write_signals(Findings &findings)
  {
    const auto [earliest, latest] = std::minmax_element(delays.begin(), delays.end());
    const auto length = static_cast<double>(n_samples);
    const bool share_times =
        *latest - *earliest <=
            static_cast<double>(std::max(spread, n_quiet > spread ? n_quiet - spread : 0)) &&
        *latest - *earliest < length / 2;
    const double end = (share_times ? *earliest : *latest) + length;
    const auto value_at = [&](std::size_t point, double row)
    {
      const double k = row - delays[point];
      if (k >= length && !have_waves_left())
        return double{NAN};
      return k < 0 || k >= static_cast<double>(signals[point].size())
                 ? 0
                 : signals[point][static_cast<std::size_t>(k)];
    };

    // The long wait for sound at a distant point gets no rows.
    std::vector<double> rows;
    std::vector<double> starts = delays;
    std::sort(starts.begin(), starts.end());
    for (const double first : starts)
    {
      double row = rows.empty() ? 0 : rows.back() + 1;
      for (row = first - row > 10 * length ? first : row; row < std::min(first + length, end);
           ++row)
        rows.push_back(row);
    }
    replace_file(settings.output.directory / "far_field.csv",
                 [&](std::ostream &stream)
                 {
                   stream << "time";
                   std::vector<double> values(signals.size());
                   for (std::size_t point = 0; point < values.size(); ++point)
                     stream << fmt::format(",{}_{}", settings.field_name(0), point);
                   for (const double row : rows)
                   {
                     for (std::size_t point = 0; point < values.size(); ++point)
                       values[point] = value_at(point, row);
                     stream << fmt::format("\n{:.17g},{:.9g}", row * interval,
                                           fmt::join(values, ","));
                   }
                   stream << '\n';
                 });
    findings.text += fmt::format(
        "far field  at {} {} until t = {:.4g}, from the {}\n", signals.size(),
        signals.size() == 1 ? "point" : "points", rows.back() * interval,
        settings.output.far_field_surface == FarFieldSurface::walls ? "walls" : "open faces");

    Chart chart{
        "The far field in time.", {"time"}, {settings.field_name(0)}, {}, false, {}, "", 4, true};
    for (std::size_t point = 0; point < signals.size();
         point += (signals.size() + most_lines - 1) / most_lines)
    {
      Series &line = chart.lines.emplace_back(Series{fmt::format("point {}", point), {}});
      for (std::size_t k = 0; k < n_samples; ++k)
        line.points.push_back(
            {(delays[point] + static_cast<double>(k)) * interval, signals[point][k]});
      line = thinned(line);
    }
    charts.push_back(chart);
  }

  void write_directivity(Findings &findings)
  {
    const std::size_t first = std::min(first_analysed_sample(settings), n_samples);
    Records records{static_cast<double>(first) * interval, interval, {}};
    // The last of a pulse reaches a listener later than the record ends.
    const std::size_t end = n_samples + (have_waves_left() ? spread : 0);
    for (const std::vector<double> &signal : signals)
      records.signals.emplace_back(signal.data() + end - (n_samples - first), signal.data() + end);
    const std::vector<double> &frequencies = settings.output.frequencies;
    const std::optional<std::vector<double>> angles = angles_on_circle(settings.output.far_field);
    Chart chart{
        "The directivity, as the level in dB.", {angles ? "degrees" : "point"}, {"level in dB"}};
    chart.is_polar = angles.has_value();
    const auto add_level = [&](std::size_t point, double level)
    {
      chart.lines.back().points.push_back(
          {angles ? (*angles)[point] : static_cast<double>(point), level});
    };

    if (frequencies.empty())
    {
      chart.lines.push_back({"all frequencies", {}});
      for (std::size_t point = 0; point < signals.size(); ++point)
      {
        const double *const values = signals[point].data();
        add_level(point, level_in_decibels(
                             std::inner_product(values + first, values + end, values + first, 0.) /
                             static_cast<double>(n_samples - first)));
      }
    }
    else if (const std::optional<SpectralAnalysis> analysis =
                 analysis_of(records, settings, findings))
    {
      std::string text = "frequency,point,real,imaginary,level\n";
      for (std::size_t i = 0; i < frequencies.size(); ++i)
      {
        const bool is_drawn = i % ((frequencies.size() + most_lines - 1) / most_lines) == 0;
        if (is_drawn)
          chart.lines.push_back({fmt::format("frequency {:g}", frequencies[i]), {}});
        const std::vector<std::complex<double>> amplitudes =
            surface->amplitudes(frequencies[i], analysis->weights(frequencies[i]));
        for (std::size_t point = 0; point < amplitudes.size(); ++point)
        {
          text +=
              spectrum_row(frequencies[i], point, amplitudes[point], level_of(amplitudes[point]));
          if (is_drawn)
            add_level(point, level_of(amplitudes[point]));
        }
      }
      run.communicator.on_root(
          [&] { replace_file(settings.output.directory / "directivity.csv", text); });
    }
    if (signals.size() > 2)
      charts.push_back(chart);
  }

  ObservedRun run;
  const Case &settings;
  double interval;
  Place place;
  std::optional<FarSurface<dim>> surface;
  std::size_t n_samples = 0;
  std::size_t n_quiet = 0;
  std::vector<double> delays; ///< In intervals.
  std::size_t spread = 0;     ///< Of the travel times to any one point.
  std::vector<std::vector<double>> signals;
  std::vector<Chart> charts;
};

template <int dim>
bool wants_far_field(const Case &settings)
{
  return settings.dimension == dim && !settings.output.far_field.empty();
}

const bool has_far_field =
    register_output<FarFieldTables<2>>("far field in 2D", wants_far_field<2>,
                                       {"far_field.csv", "directivity.csv"}) &&
    register_output<FarFieldTables<3>>("far field in 3D", wants_far_field<3>);
} // namespace
} // namespace anechoic
