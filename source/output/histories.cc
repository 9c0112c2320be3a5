#include "output/histories.h"

#include "output/files.h"

#include <fmt/format.h>

namespace anechoic
{
Histories::Histories(const Case &settings, const SolverFacts &facts, const Communicator &ranks)
    : gauges(settings), communicator(ranks)
{
  std::vector<std::string> columns;
  for (std::size_t probe = 0; probe < settings.output.probes.size(); ++probe)
    for (int field = 0; field <= (settings.has_one_field() ? 0 : settings.dimension); ++field)
      columns.push_back(fmt::format("{}_{}", settings.field_name(field), probe));
  std::vector<std::string> force_columns;
  for (std::size_t body = 0; body < settings.output.forces->size(); ++body)
    for (int d = 0; d < settings.dimension; ++d)
      force_columns.push_back(fmt::format("f{}_{}", "xyz"[d], body));
  std::vector<std::string> balances = facts.balance_names;
  balances.insert(balances.begin(), "energy");
  communicator.on_root(
      [&]
      {
        probes.open(settings.output.directory / "probes.csv", columns);
        energy.open(settings.output.directory / "energy.csv", balances);
        if (!force_columns.empty())
          forces.open(settings.output.directory / "forces.csv", force_columns);
      });
}

void Histories::record(const Solver &solver, double time)
{
  const std::vector<double> probe_values = solver.probe_values();
  gauges.record(time, probe_values);
  const std::vector<double> force_values = solver.forces();
  std::vector<double> balances = solver.balances();
  balances.insert(balances.begin(), solver.energy());
  communicator.on_root(
      [&]
      {
        probes.add_row(time, probe_values);
        energy.add_row(time, balances);
        if (!force_values.empty())
          forces.add_row(time, force_values);
      });
}

void Histories::Table::open(const std::filesystem::path &file,
                            const std::vector<std::string> &columns)
{
  path = file;
  stream.open(path);
  stream << "time";
  for (const std::string &column : columns)
    stream << ',' << column;
  require_written(stream << '\n', path);
}

void Histories::Table::add_row(double time, const std::vector<double> &values)
{
  std::string row = fmt::format("{:.17g}", time);
  for (const double value : values)
    row += fmt::format(",{:.17g}", value);
  require_written(stream << row << '\n', path);
}
} // namespace anechoic
