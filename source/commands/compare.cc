#include "commands/commands.h"
#include "commands/comparison.h"
#include "output/files.h"
#include "support/stopwatch.h"

#include <fmt/format.h>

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
} // namespace

void compare_command(const CaseArguments &arguments, int refinements,
                     const Communicator &communicator, Console &console)
{
  const Case asked = read_case(arguments, communicator);
  std::vector<Comparison> rows;
  std::set<std::string> warned;
  for (int level = 0; level <= refinements; ++level)
  {
    Case settings = asked;
    settings.mesh.refinements += level;
    const Stopwatch watch;
    rows.push_back(compare_with_wider_domain(
        settings, communicator,
        [&]
        {
          for (const std::string &warning : settings.warnings)
            if (warned.insert(warning).second)
              console.warning(warning);
          communicator.on_root([&] { create_folder(settings.output.directory); });
        },
        [&](double time)
        {
          if (watch.seconds() > 2)
            console.progress(time, settings.end_time, watch.seconds());
        }));
    console.end_progress();
    console.result(printed_row(rows, settings));
    communicator.on_root(
        [&]
        { replace_file(settings.output.directory / "comparison.csv", csv_text(rows, settings)); });
  }
}
} // namespace anechoic
