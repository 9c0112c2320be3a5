#include "input/time_table.h"

#include "input/number_table.h"
#include "support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

namespace anechoic
{
namespace
{
bool names_time(const std::string &heading)
{
  const std::string name = folded(heading.substr(0, heading.find_first_of(" ([_")));
  return name == "t" || name == "time";
}
} // namespace

TimeTable::TimeTable(const std::filesystem::path &file, const Place &place,
                     const std::vector<std::size_t> &counts)
    : origin(place)
{
  std::vector<std::size_t> widths = counts;
  for (std::size_t &width : widths)
    ++width;
  const NumberTable table(
      file, place, widths,
      counts.empty() || counts.back() == 1
          ? "the time and the value in each row, and in all rows as many columns"
          : fmt::format("the time and then {} values in each row", fmt::join(counts, " or ")));
  const std::vector<std::string> headings = table.headings();
  if (const auto time = std::find_if(headings.begin(), headings.end(), names_time);
      time != headings.end() && time != headings.begin())
    throw input_error(
        table.place_of_line(table.header_line),
        fmt::format("the time is in column {}. Make it the first.", time - headings.begin() + 1));
  if (!headings.empty())
    names.assign(headings.begin() + 1, headings.end());
  first_line = table.lines[0];
  for (std::size_t row = 0; row < table.n_rows(); ++row)
  {
    if (row > 0 && table(row, 0) <= times.back())
      throw input_error(
          table.place_of_line(table.lines[row]),
          fmt::format("the time {} does not come after {}. Sort the rows, and remove repeats.",
                      table(row, 0), times.back()));
    times.push_back(table(row, 0));
    for (std::size_t column = 1; column < table.n_columns(); ++column)
      values.push_back(table(row, column));
  }
}

void TimeTable::require_range(double start, double end) const
{
  const double slack = 1e-9 * (times.back() - times.front());
  if (times.front() > start + slack || times.back() < end - slack)
    throw input_error(origin,
                      fmt::format("the record covers t = {} (line {}) to {}, but the run goes from "
                                  "{} to {}. Extend the record, or lower End time.",
                                  times.front(), first_line, times.back(), start, end));
}

double TimeTable::operator()(double time, std::size_t signal) const
{
  const std::size_t i = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  const double weight = std::clamp((time - times[i - 1]) / (times[i] - times[i - 1]), 0., 1.);
  return (1 - weight) * values[(i - 1) * n_signals() + signal] +
         weight * values[i * n_signals() + signal];
}
} // namespace anechoic
