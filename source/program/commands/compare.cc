#include "commands/comparison.h"
#include "commands/output_folder.h"
#include "commands/set_up.h"
#include "output/report/report.h"
#include "output/sign_of_life.h"
#include "support/files.h"
#include "support/stopwatch.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

namespace anechoic
{
namespace
{
std::vector<double> errors_of(const Comparison &row)
{
  std::vector<double> errors = row.final_errors;
  errors.insert(errors.end(), row.largest_errors.begin(), row.largest_errors.end());
  return errors;
}

std::vector<std::string> columns_of(const Comparison &row, const Case &settings)
{
  std::vector<std::string> columns;
  for (const char *measure : {"final", "max"})
    for (std::size_t field = 0; field < row.final_errors.size(); ++field)
      columns.push_back(fmt::format("{}_{}", measure, settings.field_name(field)));
  return columns;
}

std::string csv_text(const std::vector<Comparison> &rows, const Case &settings)
{
  std::string text = fmt::format("cells,{}\n", fmt::join(columns_of(rows[0], settings), ","));
  for (const Comparison &row : rows)
    text += fmt::format("{},{:.17g}\n", row.cells, fmt::join(errors_of(row), ","));
  return text;
}

/// The last row, each error with its order of convergence.
std::string printed_row(const std::vector<Comparison> &rows, const Case &settings)
{
  std::string text;
  if (rows.size() == 1)
    text = fmt::format("{:>9}{:>17}   rate\n", "cells",
                       fmt::join(columns_of(rows[0], settings), "   rate"));
  text += fmt::format("{:>9}", rows.back().cells);
  const std::vector<double> errors = errors_of(rows.back());
  for (std::size_t i = 0; i < errors.size(); ++i)
  {
    const double rate = rows.size() > 1 ? std::log2(errors_of(rows.end()[-2])[i] / errors[i]) : NAN;
    text += fmt::format("{:>17.7e}{:>7}", errors[i],
                        std::isfinite(rate) ? fmt::format("{:.2f}", rate) : "");
  }
  return text + "\n";
}

std::vector<Chart> convergence_charts(const std::vector<Comparison> &rows, const Case &settings)
{
  Chart in_time{"The difference from the wider domain, divided by the largest norm there.",
                {"time"},
                {settings.field_name(0), true}};
  Chart by_mesh{"Convergence.", {"cells", true}, {"error", true}};
  by_mesh.has_dots = true;
  for (const std::string &column : columns_of(rows[0], settings))
    by_mesh.lines.push_back({column, {}});
  for (const Comparison &row : rows)
  {
    Series &line = in_time.lines.emplace_back(Series{fmt::format("{} cells", row.cells), {}});
    for (std::size_t i = 0; i < row.history.size(); i += 1 + row.history.size() / 1000)
      line.points.push_back(row.history[i]);
    for (std::size_t i = 0; i < by_mesh.lines.size(); ++i)
      by_mesh.lines[i].points.push_back({static_cast<double>(row.cells), errors_of(row)[i]});
  }
  return {in_time, by_mesh};
}
} // namespace

void compare_command(const CaseArguments &arguments, int refinements,
                     const Communicator &communicator, Console &console)
{
  Warnings of_request;
  const Case asked = read_case(arguments, communicator, of_request);
  OutputFolder folder(asked, communicator);
  std::vector<Comparison> rows;
  std::set<std::string> warned;
  std::string table;
  for (int level = 0; level <= refinements; ++level)
  {
    Case settings = asked;
    Warnings warnings = of_request;
    settings.mesh.refinements += level;
    const Stopwatch watch;
    std::optional<Report> report;
    std::string description;
    std::optional<SignOfLife> sign_of_life(std::in_place, console);
    rows.push_back(compare_with_wider_domain(
        settings, communicator, warnings,
        [&](const Plan &plan)
        {
          sign_of_life.reset();
          for (const std::string &warning : warnings.texts())
            if (warned.insert(warning).second)
              console.warning(warning);
          folder.create();
          description = describe(plan, communicator);
          report.emplace(*plan.solver, plan.settings, communicator);
          communicator.on_root(
              [&] {
                report->add_reflections(
                    reflection_tables(plan.settings, plan.solver->facts().outlets));
              });
        },
        [&](double time)
        {
          if (watch.seconds() > 2)
            console.progress(time, settings.end_time, watch.seconds());
        },
        [&](const Solver &solver, double time) { report->observe(solver, {time}); }));
    console.end_progress();
    console.result(printed_row(rows, settings));
    table += printed_row(rows, settings);
    communicator.on_root(
        [&]
        { replace_file(settings.output.directory / "comparison.csv", csv_text(rows, settings)); });
    report->add_section("Measured error", convergence_charts(rows, settings));
    report->write("compare", fmt::format("{}\n{}", description, table), warnings.texts());
  }
}
} // namespace anechoic
