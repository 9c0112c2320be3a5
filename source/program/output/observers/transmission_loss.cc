#include "output/csv_table.h"
#include "output/records.h"
#include "output/report/report.h"
#include "output/surface_nodes.h"
#include "support/files.h"
#include "support/in_3d.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Records the plane waves that pass the inlet and the outlet of a duct in ports.csv, and writes
/// their ratios to port_reflection.csv and transmission_loss.csv.
class TransmissionLoss final : public Observer
{
public:
  explicit TransmissionLoss(const ObservedRun &observed)
      : run(observed), settings(run.settings), place(settings.place("Output/Transmission loss")),
        flow(in_3d(settings.medium.mean_flow))
  {
  }

  void prepare(const Solver &solver, Warnings & /*warnings*/) override
  {
    for (const std::string &name : settings.output.transmission_loss)
    {
      Port &port = ports.emplace_back();
      port.surface = {solver, settings,
                      [&](const CellFields &cell, int face)
                      {
                        const int index = std::max(cell.boundaries[face], cell.exits[face]);
                        return index >= 0 && settings.boundaries[index].name == name ? index : -1;
                      }};
      std::vector<double> sums(6);
      for (const SurfaceNodes::Node &node : port.surface.nodes)
      {
        const SmallWaves waves = settings.waves_near(node.position);
        const std::array values{node.normal[0], node.normal[1], node.normal[2], 1.,
                                waves.speed,    waves.inertia};
        for (std::size_t i = 0; i < sums.size(); ++i)
          sums[i] += node.area * values[i];
      }
      sums = run.communicator.sum(sums);
      port.area = sums[3];
      port.direction =
          ((has_outlet() ? 1 : -1) / port.area) * SmallVector<3>{{sums[0], sums[1], sums[2]}};
      port.waves = {sums[4] / port.area, sums[5] / port.area};
      refuse_if(!(norm(port.direction) > 0.999), place,
                fmt::format("the boundary '{}' is not one flat section of a duct. Give the port's "
                            "faces a boundary of their own.",
                            name));
    }
  }

  void open(const Manifest &earlier) override
  {
    std::vector<std::string> columns{"incident", "reflected", "transmitted", "cross_modes"};
    columns.resize(2 * ports.size());
    run.communicator.on_root(
        [&] { table.open(settings.output.directory / "ports.csv", columns, earlier); });
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (!stop.records_probes)
      return;
    std::vector<double> means(2 * ports.size());
    for (std::size_t end = 0; end < ports.size(); ++end)
    {
      const Port &port = ports[end];
      const std::vector<NodeFields> values = solver.read_nodes(port.surface.addresses);
      for (std::size_t i = 0; i < values.size(); ++i)
      {
        const double velocity =
            dot(port.direction,
                settings.equation->is_nonlinear ? values[i].velocity - flow : values[i].velocity);
        const double wave =
            (values[i].scalar + port.waves.inertia * port.waves.speed * velocity) / 2;
        const double share = port.surface.nodes[i].area / port.area;
        means[2 * end] += share * wave;
        means[2 * end + 1] += share * (end == 0 ? values[i].scalar - wave : wave * wave);
      }
    }
    means = run.communicator.sum(means);
    if (has_outlet())
      means[3] = std::sqrt(std::max(means[3] - means[2] * means[2], 0.));
    run.communicator.on_root([&] { table.add_row(stop.time, means); });
  }

  void save(Manifest &manifest) const override
  {
    run.communicator.on_root([&] { table.save(manifest); });
  }

  void finish(const Solver & /*solver*/, Findings &findings) override
  {
    run.communicator.on_root([&] { write_results(findings); });
  }

  void add_charts(Report &report, double /*end_time*/) const override
  {
    report.add_result("Ports", charts);
  }

private:
  struct Port
  {
    SurfaceNodes surface;
    double area = 0;
    SmallVector<3> direction; ///< Of the wave that counts.
    SmallWaves waves{};
  };

  bool has_outlet() const { return ports.size() == 2; }

  /// Of a plane wave whose scalar is 1. In water, the depth goes with the square of the speed.
  double power_at(const Port &port) const
  {
    return port.area * std::pow(1 + dot(flow, port.direction) / port.waves.speed, 2) /
           (port.waves.inertia * port.waves.speed) *
           (settings.equation->fields.is_height ? port.waves.speed * port.waves.speed : 1);
  }

  /// About the frequency from which the last port carries more than plane waves.
  double cut_on() const
  {
    const Port &outlet = ports.back();
    if (settings.dimension == 1)
      return never;
    return outlet.waves.speed /
           (settings.space_dimension() == 2
                ? 2 * outlet.area
                : std::sqrt(outlet.area) * (settings.mesh.is_axisymmetric ? 0.925 : 1.925));
  }

  /// Those that the case lists, or else an even spread of those that the incident wave has.
  std::vector<double> frequencies_for(const SpectralAnalysis &analysis,
                                      const Records &records) const
  {
    if (!settings.output.frequencies.empty())
      return settings.output.frequencies;
    constexpr int count = 400;
    double top = std::min({run.highest_frequency, 0.45 / records.interval, cut_on()});
    std::vector<double> strong;
    for (int pass = 0; pass < 2; ++pass)
    {
      std::vector<double> sizes;
      for (int i = 1; i <= count; ++i)
        sizes.push_back(std::abs(analysis.amplitudes(records.signals, top * i / count)[0]));
      const double least = (analysis.window() == SpectralWindow::steady ? 0.9 : 0.01) *
                           *std::max_element(sizes.begin(), sizes.end());
      strong.clear();
      for (int i = 1; i <= count; ++i)
        if (sizes[i - 1] > least)
          strong.push_back(top * i / count);
      top = strong.empty() ? top : strong.back();
    }
    return strong;
  }

  void write_results(Findings &findings)
  {
    Records records = read_records(settings, "ports.csv", 1);
    const auto energy_of = [](const std::vector<double> &v)
    { return std::inner_product(v.begin(), v.end(), v.begin(), 0.); };
    const bool has_cross_modes =
        has_outlet() && energy_of(records.signals[3]) > 0.01 * energy_of(records.signals[2]);
    records.signals.resize(ports.size() + 1);
    const std::optional<SpectralAnalysis> analysis = analysis_of(records, settings, findings);
    if (!analysis)
      return;
    if (const std::string fault = fault_of_window(records.whole_first_signal, *analysis, settings);
        !fault.empty())
      findings.warnings.push_back(place.says("the results at the ports are wrong, since " + fault));
    double mean_size = 0;
    for (const double value : records.signals[0])
      mean_size += std::abs(value) / static_cast<double>(records.n_samples());

    std::string text = "frequency,real,imaginary,magnitude\n";
    Series reflections;
    Series losses;
    std::optional<double> too_weak;
    for (const double frequency : frequencies_for(*analysis, records))
    {
      const std::vector<std::complex<double>> waves =
          analysis->amplitudes(records.signals, frequency);
      if (!(std::abs(waves[0]) > 1e-4 * mean_size))
        too_weak = too_weak.value_or(frequency);
      const std::complex<double> reflection = waves[1] / waves[0];
      text += fmt::format("{:.12g},{:.12g},{:.12g},{:.12g}\n", frequency, reflection.real(),
                          reflection.imag(), std::abs(reflection));
      reflections.points.push_back({frequency, std::abs(reflection)});
      if (has_outlet())
        losses.points.push_back(
            {frequency, 10 * std::log10(power_at(ports[0]) / power_at(ports[1]) *
                                        std::norm(waves[0] / waves[2]))});
    }
    replace_file(settings.output.directory / "port_reflection.csv", text);
    if (too_weak)
      findings.warnings.push_back(place.says(
          fmt::format("the incident wave has almost nothing at the frequency {:g}, so the results "
                      "there are noise. Make the pulse shorter, or remove that frequency.",
                      *too_weak)));
    if (!losses.points.empty())
      write_losses(losses, has_cross_modes, findings);
    draw(fmt::format("The share of the plane wave's amplitude that returns to '{}'.",
                     settings.output.transmission_loss[0]),
         "reflection", reflections);
  }

  void write_losses(const Series &losses, bool has_cross_modes, Findings &findings)
  {
    std::string text = "frequency,loss\n";
    double highest = 0;
    for (const std::array<double, 2> &point : losses.points)
    {
      text += fmt::format("{:.12g}\n", fmt::join(point, ","));
      highest = std::max(highest, point[0]);
    }
    replace_file(settings.output.directory / "transmission_loss.csv", text);
    if (highest > 1.001 * cut_on() && has_cross_modes)
      findings.warnings.push_back(place.says(
          fmt::format("from about the frequency {:.3g} on, the outlet also carries cross modes, "
                      "which this loss of the plane wave leaves out. It is too high there.",
                      cut_on())));
    const auto &peak = *std::max_element(losses.points.begin(), losses.points.end(),
                                         [](const auto &a, const auto &b) { return a[1] < b[1]; });
    findings.numbers["transmission_loss"] = {{"largest", peak[1]},
                                             {"frequency_of_largest", peak[0]}};
    findings.text +=
        fmt::format("loss       up to {:.3g} dB, at the frequency {:.4g}\n", peak[1], peak[0]);
    draw(fmt::format("The transmission loss of the plane wave from '{}'.",
                     fmt::join(settings.output.transmission_loss, "' to '")),
         "loss in dB", losses);
  }

  void draw(const std::string &caption, const std::string &label, Series line)
  {
    std::sort(line.points.begin(), line.points.end(),
              [](const auto &a, const auto &b) { return a[0] < b[0]; });
    charts.push_back(
        {caption, {"frequency"}, {label}, {line}, line.points.size() < 50, {}, "", 3.5, true});
  }

  ObservedRun run;
  const Case &settings;
  Place place;
  SmallVector<3> flow;
  std::vector<Port> ports; ///< The inlet, and any outlet.
  CsvTable table;
  std::vector<Chart> charts;
};

const bool has_transmission_loss = register_output<TransmissionLoss>(
    "transmission loss",
    [](const Case &settings) { return !settings.output.transmission_loss.empty(); },
    {"ports.csv", "port_reflection.csv", "transmission_loss.csv"});
} // namespace
} // namespace anechoic
