#include "output/histories.h"

#include "support/files.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace anechoic
{
Histories::Histories(const Case &settings, const SolverFacts &facts, const Marks &earlier,
                     const Communicator &ranks)
    : gauges(settings), communicator(ranks)
{
  std::vector<std::string> columns;
  for (std::size_t probe = 0; probe < settings.output.probes.size(); ++probe)
    for (int field = 0; field < settings.n_fields(); ++field)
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
        probes.open(settings.output.directory / "probes.csv", columns, earlier);
        energy.open(settings.output.directory / "energy.csv", balances, earlier);
        if (!force_columns.empty())
          forces.open(settings.output.directory / "forces.csv", force_columns, earlier);
        if (!earlier.empty())
          replay_gauges();
      });
}

void Histories::replay_gauges()
{
  std::ifstream file(probes.path);
  std::string row;
  std::getline(file, row);
  while (std::getline(file, row))
  {
    char *next = row.data();
    const double time = std::strtod(next, &next);
    std::vector<double> values;
    while (*next == ',')
      values.push_back(std::strtod(next + 1, &next));
    gauges.record(time, values);
  }
}

Histories::Marks Histories::secure() const
{
  Marks marks;
  for (const Table *table : {&probes, &energy, &forces})
    if (table->stream.is_open())
    {
      force_to_disk(table->path);
      marks[table->path.filename()] = table->written;
    }
  return marks;
}

void Histories::require_intact(const Case &settings, const Marks &earlier)
{
  for (const auto &[name, mark] : earlier)
    if (const std::filesystem::path file = settings.output.directory / name;
        !(checksum_of(file, 0, mark.length) == mark))
      throw input_error(
          {file.string()},
          "is missing, or has changed since the checkpoint, so rows would be lost. Put the "
          "run's own file back, or start again with --overwrite.");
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
                            const std::vector<std::string> &columns, const Marks &earlier)
{
  path = file;
  if (const auto mark = earlier.find(path.filename()); mark != earlier.end())
  {
    written = mark->second;
    std::error_code failure;
    std::filesystem::resize_file(path, written.length, failure);
    stream.open(path, std::ios::app);
    if (failure)
      stream.setstate(std::ios::failbit);
    return require_written(stream, path);
  }
  stream.open(path);
  append(fmt::format("time{}{}\n", columns.empty() ? "" : ",", fmt::join(columns, ",")));
}

void Histories::Table::append(const std::string &text)
{
  require_written(stream << text, path);
  written.add(text);
}

void Histories::Table::add_row(double time, const std::vector<double> &values)
{
  std::string row = fmt::format("{:.17g}", time);
  for (const double value : values)
    row += fmt::format(",{:.17g}", value);
  append(row + '\n');
}
} // namespace anechoic
