#include "output/csv_table.h"
#include "output/report/history_charts.h"
#include "output/report/report.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// probes.csv, energy.csv and forces.csv.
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
