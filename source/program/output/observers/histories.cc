#include "output/csv_table.h"
#include "output/report/report.h"
#include "support/text.h"

#include <fmt/format.h>

#include <fstream>
#include <utility>

namespace anechoic
{
namespace
{
/// Reads one column in every @p stride, and eight at most. A long record is thinned to its extremes
/// in each short span of time.
std::vector<Series> read_columns(const std::filesystem::path &file, std::size_t stride,
                                 double end_time)
{
  constexpr double n_spans = 900;
  std::ifstream stream(file);
  std::string row;
  std::getline(stream, row);
  const std::vector<std::string> names = split(row, ",");
  std::vector<Series> lines;
  for (std::size_t column = 1; column < names.size() && lines.size() < 8; column += stride)
    lines.push_back({names[column], {}});

  double last_span = -1;
  const auto add_row = [&](double time, const std::vector<double> &values)
  {
    const double span = std::floor(n_spans * time / end_time);
    for (std::size_t i = 0; i < lines.size() && i * stride < values.size(); ++i)
    {
      const std::array point{time, values[i * stride]};
      auto &points = lines[i].points;
      if (span != last_span)
        points.insert(points.end(), 2, point);
      else if ((point[1] - points.end()[-2][1]) * (point[1] - points.back()[1]) >= 0)
      {
        // It replaces the nearer of the span's two extremes.
        if (std::abs(point[1] - points.end()[-2][1]) < std::abs(point[1] - points.back()[1]))
          points.end()[-2] = points.back();
        points.back() = point;
      }
    }
    last_span = span;
  };
  read_rows(file, std::numeric_limits<std::uint64_t>::max(), add_row);
  for (Series &line : lines)
    line.points.erase(std::unique(line.points.begin(), line.points.end()), line.points.end());
  return lines;
}

std::vector<Chart> history_charts(const Case &settings, double end_time)
{
  std::vector<Chart> charts;
  const auto read = [&](const char *name, std::size_t stride)
  { return read_columns(settings.output.directory / name, stride, end_time); };
  const auto add_wide =
      [&](const std::string &caption, const std::string &label, const std::vector<Series> &lines)
  {
    charts.push_back({caption, {"time"}, {label}, lines});
    charts.back().aspect = 4;
    charts.back().is_wide = true;
  };
  if (!settings.output.probes.empty())
    add_wide(settings.output.probes.size() > 8 ? "The first eight probes." : "The probes.",
             settings.field_name(0), read("probes.csv", settings.n_fields()));
  if (!settings.output.forces->empty())
    add_wide("The forces.", "force", read("forces.csv", 1));
  for (Series &line : read("energy.csv", 1))
  {
    const std::string name = std::exchange(line.name, "");
    double peak = 0;
    for (const auto &[time, value] : line.points)
      peak = std::max(peak, value);
    const bool decays =
        name == "energy" && !line.points.empty() && line.points.back()[1] < 0.01 * peak;
    charts.push_back(
        {"The " + name + (name == "volume_error" ? " of the whole tank." : " outside the layers."),
         {"time"},
         {name, decays},
         {line}});
  }
  return charts;
}

/// Writes probes.csv, energy.csv and forces.csv, and draws them in the report.
class Histories final : public Observer
{
public:
  explicit Histories(const ObservedRun &observed) : run(observed) {}

  void open(const Manifest &earlier) override
  {
    const Case &settings = run.settings;
    std::vector<std::string> columns;
    for (std::size_t probe = 0; probe < settings.output.probes.size(); ++probe)
      for (int field = 0; field < settings.n_fields(); ++field)
        columns.push_back(fmt::format("{}_{}", settings.field_name(field), probe));
    std::vector<std::string> force_columns;
    for (std::size_t body = 0; body < settings.output.forces->size(); ++body)
      for (int d = 0; d < settings.dimension; ++d)
        force_columns.push_back(fmt::format("f{}_{}", "xyz"[d], body));
    std::vector<std::string> balances = run.facts.balance_names;
    balances.insert(balances.begin(), "energy");
    run.communicator.on_root(
        [&]
        {
          probes.open(settings.output.directory / "probes.csv", columns, earlier);
          energy.open(settings.output.directory / "energy.csv", balances, earlier);
          if (!force_columns.empty())
            forces.open(settings.output.directory / "forces.csv", force_columns, earlier);
        });
  }

  void observe(const Solver &solver, const OutputTime &stop) override
  {
    if (!stop.records_probes)
      return;
    const std::vector<double> probe_values = solver.probe_values();
    const std::vector<double> force_values = solver.forces();
    std::vector<double> balances = solver.balances();
    balances.insert(balances.begin(), solver.energy());
    run.communicator.on_root(
        [&]
        {
          probes.add_row(stop.time, probe_values);
          energy.add_row(stop.time, balances);
          if (!force_values.empty())
            forces.add_row(stop.time, force_values);
        });
  }

  void save(Manifest &manifest) const override
  {
    run.communicator.on_root(
        [&]
        {
          for (const CsvTable *table : {&probes, &energy, &forces})
            table->save(manifest);
        });
  }

  void add_charts(Report &report, double end_time) const override
  {
    report.add_section("Histories", history_charts(run.settings, end_time));
  }

private:
  ObservedRun run;
  CsvTable probes;
  CsvTable energy;
  CsvTable forces;
};

const bool has_histories = register_output<Histories>(
    "histories", [](const Case &settings) { return settings.output.probe_interval != never; },
    {"probes.csv", "energy.csv", "forces.csv"});
} // namespace
} // namespace anechoic
