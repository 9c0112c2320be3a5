#include "input/number_table.h"

#include "input/column_names.h"
#include "input/dates.h"
#include "input/gaps.h"
#include "input/table_line.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
bool is_number(const std::string &field)
{
  return number_in(field).has_value();
}

bool is_moment(const std::string &field)
{
  return parse_date(field) || parse_time_of_day(field);
}

std::vector<std::string> without_empty_end(std::vector<std::string> fields, std::size_t least = 0)
{
  while (fields.size() > least && fields.back().empty())
    fields.pop_back();
  return fields;
}

std::vector<std::string> filled_fields_of(const std::string &line)
{
  return without_empty_end(fields_of(without_remark(line)));
}

/// Signs that the rows could be read in another way, each by the first line that shows it.
struct Ambiguities
{
  void note(const std::string &text, const std::vector<std::string> &fields, std::size_t line)
  {
    const auto mark = [&](std::size_t &first, bool is_so)
    { first = first == 0 && is_so ? line : first; };
    mark(empty_cell,
         text.find(';') == std::string::npos && trimmed(text).find("\t\t") != std::string::npos);
    for (const std::string &field : fields)
    {
      const std::size_t at = field.find(',');
      mark(point, field.find('.') != std::string::npos);
      mark(comma, at != std::string::npos);
      if (at == std::string::npos)
        continue;
      const std::size_t first_digit = field.find_first_not_of("+-");
      may_group_thousands = may_group_thousands && text.find(';') == std::string::npos &&
                            field.size() == at + 4 && at > first_digit && at <= first_digit + 3 &&
                            field[first_digit] != '0';
    }
  }

  std::size_t empty_cell = 0;
  std::size_t point = 0;
  std::size_t comma = 0;
  bool may_group_thousands = true;
};

bool holds_units(const std::vector<std::string> &fields)
{
  const std::string &unit = fields[fields[0].empty() ? 1 : 0];
  return (unit.find_first_of("[(") == 0 || unit == "s" || unit == "m" || unit == "-" ||
          unit == "UTC") &&
         std::none_of(fields.begin(), fields.end(), is_number);
}

bool is_value(const std::string &field)
{
  return is_number(field) || names_gap(field);
}

/// Whether the line before the first row is rather a row with a slip in it than a header.
bool is_broken_row(const std::vector<std::string> &fields, std::size_t n_columns)
{
  const std::string first = fields.empty() ? "" : folded(fields[0]);
  const bool begins_like_row = first.find_first_of("0123456789#") != std::string::npos ||
                               first.empty() || first == "nan" || first == "inf" || first == "n/a";
  return begins_like_row &&
         (fields.size() == n_columns ? std::any_of(fields.begin(), fields.end(), is_number)
                                     : fields.size() > 1 && is_number(fields[1]));
}

/// A title may have a date and a number too, but the line after it is then of another kind.
bool is_first_row(const std::vector<std::string> &text, std::size_t index)
{
  const std::vector<std::string> fields = filled_fields_of(text[index]);
  const auto moment = std::find_if(fields.begin(), fields.end(), is_moment);
  std::vector<std::string> next;
  while (next.empty() && ++index < text.size())
    next = filled_fields_of(text[index]);
  // A word is a slip, unless the next row has one in the same column.
  const auto first_word_of = [](const std::vector<std::string> &row)
  {
    return static_cast<std::size_t>(std::find_if_not(row.begin(), row.end(), is_value) -
                                    row.begin());
  };
  if (const std::size_t word = first_word_of(fields); moment == fields.end())
    return is_number(fields[0]) &&
           (word == fields.size() ||
            (word > 1 && word < next.size() && word == first_word_of(next) &&
             fields[word].find_first_of("0123456789") == std::string::npos));
  const auto column = static_cast<std::size_t>(moment - fields.begin());
  return column < next.size() && is_moment(next[column]);
}
} // namespace

bool NumberTable::Column::counts_rows() const
{
  return (values[0] == 0 || values[0] == 1) &&
         std::adjacent_find(values.begin(), values.end(),
                            [](double a, double b) { return b != a + 1; }) == values.end();
}

NumberTable::NumberTable(const std::vector<std::string> &text, std::filesystem::path file,
                         Place place, std::string row_content)
    : path(std::move(file)), origin(std::move(place)), expected(std::move(row_content))
{
  std::string title; // The last line before the rows, unless that holds only units.
  std::size_t title_line = 0;
  std::size_t first = 0;
  for (; first < text.size(); ++first)
  {
    const std::vector<std::string> fields = filled_fields_of(text[first]);
    if (!fields.empty() && is_first_row(text, first))
      break;
    if (!fields.empty() && (title.empty() || !holds_units(fields)))
    {
      title = without_remark(text[first]);
      title_line = first + 1;
    }
  }

  const std::vector<std::string> tabbed = split(title, "\t");
  const std::size_t n_tabbed =
      std::count(tabbed.begin(), tabbed.end(), "") == 0 ? tabbed.size() : 0;
  Ambiguities doubts;
  for (std::size_t i = first; i < text.size(); ++i)
  {
    const std::string row = without_remark(text[i]);
    std::vector<std::string> fields = fields_of(row, n_tabbed);
    if (without_empty_end(fields).empty())
      continue;
    if (lines.empty())
    {
      first_row = text[i];
      // An empty last cell is a gap if the header has a name for it.
      columns.resize(
          without_empty_end(fields, without_empty_end(split(title, ",;\t")).size()).size());
      month_first.resize(columns.size());
      if (is_broken_row(filled_fields_of(title), columns.size()) ||
          is_broken_row(split(title, ",;\t"), columns.size()))
        throw unreadable(title, title_line);
    }
    fields = without_empty_end(std::move(fields), columns.size());
    bool fits = fields.size() == columns.size() && fields.size() > 1;
    for (std::size_t column = 0; column < fields.size() && fits; ++column)
      fits = add_cell(column, fields[column]);
    if (!fits)
      throw unreadable(text[i], i + 1);
    lines.push_back(i + 1);
    fields.erase(std::remove_if(fields.begin(), fields.end(), is_moment), fields.end());
    doubts.note(row, fields, i + 1);
  }

  if (lines.empty() && is_broken_row(filled_fields_of(title), 0))
    throw input_error(place_of_line(title_line),
                      fmt::format("cannot read '{:.80}'. Write {}, and no text.", title, expected));
  if (lines.size() < 2)
    throw input_error(origin, fmt::format("'{}' has fewer than two rows of numbers. Write {}.",
                                          path.string(), expected));
  choose_order_of_dates();
  name_columns(text, title_line);
  if (doubts.comma != 0 && (doubts.point != 0 || doubts.may_group_thousands))
    throw input_error(place_of_line(doubts.comma),
                      "the comma here may be a decimal sign, or group thousands. Export all "
                      "numbers with a decimal point, and without grouping.");
  if (doubts.empty_cell != 0 && header_line == 0)
    throw input_error(
        place_of_line(doubts.empty_cell),
        "two tabs in a row may enclose an empty cell. Fill it, or put one tab between columns.");
}

bool NumberTable::add_cell(std::size_t index, const std::string &field)
{
  Column &column = columns[index];
  const auto has_dates = [&]
  {
    return std::any_of(columns.begin(), columns.end(),
                       [](const Column &other) { return other.content == Content::dates; });
  };
  const auto add = [&](Content content, std::optional<double> value)
  {
    column.values.push_back(value.value_or(NAN));
    if (column.content == Content::unknown)
      column.content = content;
    return column.content == content || (column.content == Content::text && has_dates());
  };
  if (const std::optional<double> number = number_in(field))
    return add(Content::numbers, number);
  if (const std::optional<WrittenDate> date = parse_date(field))
  {
    month_first[index].resize(column.values.size(), NAN);
    month_first[index].push_back(date->month_first.value_or(NAN));
    return add(Content::dates, date->day_first);
  }
  if (const std::optional<double> clock = parse_time_of_day(field))
    return add(Content::times_of_day, clock);
  if (names_gap(field))
  {
    if (column.gap_word.empty())
      column.gap_word = field.empty() ? "an empty cell" : "'" + field + "'";
    return add(column.content, std::nullopt);
  }
  // Without dates, a column holds text in every row or in none.
  return (lines.empty() || column.content == Content::text || has_dates()) &&
         add(Content::text, std::nullopt);
}

/// Of two readings, one is wrong if it has an impossible date, or if its rows jump by weeks where
/// those of the other follow within a day.
void NumberTable::choose_order_of_dates()
{
  const auto longest_jump = [](const std::vector<double> &dates)
  {
    double longest = 0;
    for (std::size_t i = 1; i < dates.size(); ++i)
      longest = std::isnan(dates[i] - dates[i - 1])
                    ? never
                    : std::max(longest, std::abs(dates[i] - dates[i - 1]));
    return longest;
  };
  constexpr double day = 86400;
  for (std::size_t index = 0; index < columns.size(); ++index)
  {
    std::vector<double> &dates = columns[index].values;
    if (columns[index].content != Content::dates)
      continue;
    month_first[index].resize(dates.size(), NAN);
    const double by_day = longest_jump(dates);
    const double by_month = longest_jump(month_first[index]);
    refuse_if(std::min(by_day, by_month) > day && std::max(by_day, by_month) < never &&
                  dates != month_first[index],
              place_of_line(lines[0]),
              "these dates may have the day or the month first. Write them as year-month-day.");
    if (by_month <= by_day)
      dates = month_first[index];
  }
}

/// A header may also be a remark, but so may anything else.
void NumberTable::name_columns(const std::vector<std::string> &text, std::size_t last_title)
{
  if (last_title > 0 && take_names(without_remark(text[last_title - 1]), false))
    header_line = last_title;
  for (std::size_t line = 1; line < lines[0] && header_line == 0; ++line)
    if (const std::string &remark = text[line - 1];
        take_names(remark.substr(std::min(remark.find_first_not_of("#% "), remark.size())), true))
      header_line = line;
}

bool NumberTable::take_names(const std::string &line, bool must_name_an_axis)
{
  const auto date =
      std::find_if(columns.begin(), columns.end(),
                   [](const Column &column) { return column.content == Content::dates; });
  for (const bool is_exact : {true, false})
    for (std::vector<std::string> headings : readings_as_header(line))
    {
      const bool names_axis = std::any_of(headings.begin(), headings.end(), names_an_axis);
      // The date and the time may have a name each, and R gives the numbers of its rows none.
      if (!is_exact && names_axis && headings.size() == columns.size() + 1 && date != columns.end())
        headings.erase(headings.begin() + (date - columns.begin()) + 1);
      else if (!is_exact && names_axis && headings.size() > 1 && columns[0].counts_rows())
        headings.insert(headings.begin(), "");
      if (headings.size() != columns.size() || (must_name_an_axis && !names_axis))
        continue;
      for (std::size_t i = 0; i < columns.size(); ++i)
        columns[i].name = headings[i];
      return true;
    }
  return false;
}

std::optional<std::size_t> NumberTable::column_called(const std::string &name) const
{
  for (const bool by_name : {true, false})
    for (std::size_t i = 0; i < columns.size(); ++i)
      if (by_name ? folded(columns[i].name) == folded(name) : name == std::to_string(i + 1))
        return i;
  return std::nullopt;
}

Place NumberTable::place_of_line(std::size_t line) const
{
  return {origin.says(fmt::format("{}:{}", path.string(), line))};
}

Error NumberTable::unreadable(const std::string &text, std::size_t line) const
{
  return input_error(place_of_line(line),
                     fmt::format("cannot read '{:.80}'. Write {}.", text, expected));
}
} // namespace anechoic
