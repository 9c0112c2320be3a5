#include "input/time_table.h"

#include "input/column_names.h"
#include "input/dates.h"
#include "input/gaps.h"
#include "input/number_table.h"
#include "input/text_file.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace anechoic
{
namespace
{
using Content = NumberTable::Content;
using Column = NumberTable::Column;

/// In about the years 1430 and 9890.
constexpr double earliest_date = -1.7e10;
constexpr double latest_date = 2.5e11;

/// The time of each row, and the columns that it was taken from.
struct RowTimes
{
  std::vector<double> values;
  std::vector<std::size_t> columns;
  bool are_dates = false;
};

template <typename Predicate>
std::size_t first_column(const NumberTable &table, const Predicate &holds)
{
  return std::find_if(table.columns.begin(), table.columns.end(), holds) - table.columns.begin();
}

/// Adds the columns of hours, minutes and seconds that follow, or one of times of day.
void add_clock_columns(const NumberTable &table, RowTimes &times)
{
  for (const auto &[quantity, unit] :
       {std::pair{Quantity::hour, 3600.}, {Quantity::minute, 60.}, {Quantity::second, 1.}})
  {
    const std::size_t index = times.columns.back() + 1;
    if (index == table.columns.size())
      return;
    const Column &column = table.columns[index];
    const bool is_clock = column.content == Content::times_of_day;
    if (!is_clock && !names(column.name, quantity))
      return;
    for (std::size_t row = 0; row < times.values.size(); ++row)
      times.values[row] += (is_clock ? 1 : unit) * column.values[row];
    times.columns.push_back(index);
    if (is_clock)
      return;
  }
}

RowTimes times_from(const NumberTable &table, std::size_t index)
{
  const std::vector<Column> &columns = table.columns;
  RowTimes times{columns[index].values, {index}, columns[index].content == Content::dates};
  if (names(columns[index].name, Quantity::year) && index + 2 < columns.size() &&
      names(columns[index + 1].name, Quantity::month) &&
      names(columns[index + 2].name, Quantity::day))
  {
    times = {times.values, {index, index + 1, index + 2}, true};
    for (std::size_t row = 0; row < times.values.size(); ++row)
    {
      // Two digits stand for the years from 1970 to 2069.
      const double year = times.values[row] + (times.values[row] < 70    ? 2000
                                               : times.values[row] < 100 ? 1900
                                                                         : 0);
      times.values[row] =
          start_of_day(year, columns[index + 1].values[row], columns[index + 2].values[row])
              .value_or(NAN);
    }
  }
  if (times.are_dates)
    add_clock_columns(table, times);
  constexpr double day = 86400;
  if (columns[index].content == Content::times_of_day)
    for (std::size_t row = 0; row < times.values.size(); ++row)
    {
      times.values[row] -= columns[index].values[0];
      if (row > 0)
        times.values[row] += day * std::round((times.values[row - 1] - times.values[row]) / day);
    }
  return times;
}

RowTimes find_times(const NumberTable &table, const std::string &stated, const Place &place)
{
  const std::size_t n = table.columns.size();
  if (!stated.empty())
  {
    const std::optional<std::size_t> index = table.column_called(stated);
    refuse_if(!index, place,
              fmt::format("the file has no column '{}'. Set Incoming time column to a name "
                          "from its header, or to a number from 1 to {}.",
                          stated, n));
    return times_from(table, *index);
  }
  if (const std::size_t year = first_column(table, [](const Column &column)
                                            { return names(column.name, Quantity::year); });
      year < n)
    if (RowTimes times = times_from(table, year); times.are_dates)
      return times;
  for (const std::size_t index :
       {first_column(table, [](const Column &column) { return column.content == Content::dates; }),
        first_column(table,
                     [](const Column &column) { return column.content == Content::times_of_day; }),
        first_column(table,
                     [](const Column &column) { return names(column.name, Quantity::time); })})
    if (index < n)
      return times_from(table, index);
  const bool has_index =
      table.header_line > 0 && n > 2 && names(table.columns[0].name, Quantity::row_number);
  return times_from(table, has_index ? 1 : 0);
}

/// For each time, its rows.
std::vector<std::vector<std::size_t>> rows_by_time(const NumberTable &table, const RowTimes &times,
                                                   std::optional<Place> &first_repeat)
{
  const std::vector<double> &values = times.values;
  std::vector<std::size_t> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  for (const std::size_t row : order)
    if (!(times.are_dates ? values[row] > earliest_date && values[row] < latest_date
                          : std::isfinite(values[row])))
      throw input_error(
          table.place_of_line(table.lines[row]),
          "cannot read the time or the date of this row. Correct it, or remove the row.");
  // Buoys list their newest row first.
  if (times.are_dates && values.front() > values.back())
    std::reverse(order.begin(), order.end());
  const auto slip =
      std::adjacent_find(order.begin(), order.end(),
                         [&](std::size_t a, std::size_t b) { return values[b] <= values[a]; });
  if (slip != order.end())
    first_repeat = table.place_of_line(table.lines[slip[1]]);
  if (first_repeat && !times.are_dates)
    throw input_error(
        *first_repeat,
        fmt::format("the time {} does not come after {}. Sort the rows, and remove repeats.{}",
                    values[slip[1]], values[slip[0]],
                    table.columns.size() < 4 ? ""
                                             : " If these columns are parts of a date, name them "
                                               "in a header: year month day hour minute second."));
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return values[a] < values[b]; });
  std::vector<std::vector<std::size_t>> rows;
  for (const std::size_t row : order)
    (!rows.empty() && values[rows.back()[0]] == values[row] ? rows.back() : rows.emplace_back())
        .push_back(row);
  refuse_if(rows.size() < 2, table.place_of_line(table.lines[0]),
            "all rows have this date. Add the time of day.");
  return rows;
}

TimeTable::Signal bridged_signal(const NumberTable &table, std::size_t index,
                                 const std::vector<double> &times,
                                 const std::vector<std::vector<std::size_t>> &rows,
                                 const MissingValues &missing)
{
  const Column &column = table.columns[index];
  const std::vector<bool> is_marked = find_gap_marks(column.values, missing);
  TimeTable::Signal signal{column.name, index + 1, std::vector<double>(times.size()), {}};
  std::size_t gap_start = 0;
  for (std::size_t i = 0; i <= times.size(); ++i)
  {
    const bool is_end = i == times.size();
    if (!is_end)
    {
      const auto row = std::find_if(rows[i].begin(), rows[i].end(),
                                    [&](std::size_t r)
                                    { return !is_marked[r] && !std::isnan(column.values[r]); });
      if (row == rows[i].end())
        continue;
      signal.values[i] = column.values[*row];
    }
    if (gap_start < i)
    {
      const double mark = column.values[rows[gap_start][0]];
      const TimeTable::Gap &gap = signal.gaps.emplace_back(TimeTable::Gap{
          std::isnan(mark) ? column.gap_word : fmt::format("{:.10g}", mark),
          table.place_of_line(table.lines[rows[gap_start][0]]),
          gap_start == 0 ? -never : times[gap_start - 1], is_end ? never : times[i],
          missing && std::any_of(missing->begin(), missing->end(),
                                 [&](double stated) { return is_same_mark(mark, stated); })});
      for (std::size_t k = gap_start; k < i && !(is_end && gap_start == 0); ++k)
      {
        const double weight = gap_start == 0 ? 1
                              : is_end
                                  ? 0
                                  : (times[k] / 2 - gap.from / 2) / (gap.to / 2 - gap.from / 2);
        signal.values[k] = (weight < 1 ? (1 - weight) * signal.values[gap_start - 1] : 0) +
                           (weight > 0 ? weight * signal.values[i] : 0);
      }
    }
    gap_start = i + 1;
  }
  return signal;
}
} // namespace

TimeTable::TimeTable(const std::filesystem::path &file, const Place &place,
                     const std::vector<std::size_t> &counts, const std::string &time_column,
                     const MissingValues &missing)
    : origin(place)
{
  const NumberTable table(
      at_place(place, [&] { return read_lines(file, largest_data_file); }), file, place,
      counts.empty() || counts.back() == 1
          ? "the time and the value in each row, and in all rows as many columns"
          : fmt::format("the time and then {} values in each row", fmt::join(counts, " or ")));
  const RowTimes found = find_times(table, time_column, place);
  const std::vector<std::vector<std::size_t>> rows = rows_by_time(table, found, first_repeat);
  first_line = table.lines[rows[0][0]];
  if (found.are_dates)
    first_date = found.values[rows[0][0]];
  else if (table.columns[found.columns[0]].content == Content::numbers)
    time_heading = table.columns[found.columns[0]].name;
  for (const std::vector<std::size_t> &of_time : rows)
    times.push_back(found.values[of_time[0]] - first_date.value_or(0));

  for (std::size_t index = 0; index < table.columns.size(); ++index)
  {
    const Column &column = table.columns[index];
    const bool numbers_rows = index == 0 && found.columns[0] > 0 &&
                              table.columns.size() > found.columns.size() + 1 &&
                              (column.counts_rows() ||
                               (table.header_line > 0 && names(column.name, Quantity::row_number)));
    if ((column.content == Content::numbers || column.content == Content::unknown) &&
        !numbers_rows && std::count(found.columns.begin(), found.columns.end(), index) == 0)
      signals.push_back(bridged_signal(table, index, times, rows, missing));
  }
  if (signals.empty() ||
      (!counts.empty() && std::count(counts.begin(), counts.end(), signals.size()) == 0))
    throw table.wrong_shape();
}

std::string TimeTable::time_text(double time) const
{
  return first_date && std::abs(time) < 1e8 ? date_text(*first_date + time)
                                            : fmt::format("t = {}", time);
}

void TimeTable::require_range(double start, double end) const
{
  const double slack = 1e-9 * (times.back() - times.front());
  if (times.front() > start + slack || times.back() < end - slack)
    throw input_error(origin,
                      fmt::format("the record covers {} (line {}) to {}, but the run goes from "
                                  "{} to {}. Extend the record, or lower End time.",
                                  time_text(times.front()), first_line, time_text(times.back()),
                                  time_text(start), time_text(end)));
}

double TimeTable::operator()(double time, std::size_t signal) const
{
  const std::size_t i = std::upper_bound(times.begin() + 1, times.end() - 1, time) - times.begin();
  const double weight = std::clamp((time - times[i - 1]) / (times[i] - times[i - 1]), 0., 1.);
  return (1 - weight) * signals[signal].values[i - 1] + weight * signals[signal].values[i];
}
} // namespace anechoic
