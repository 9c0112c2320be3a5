#include "input/time_table.h"

#include "input/text_file.h"
#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace anechoic
{
namespace
{
std::string unquoted(const std::string &field)
{
  const bool quoted = field.size() >= 2 && field.front() == '"' && field.back() == '"';
  return quoted ? field.substr(1, field.size() - 2) : field;
}

std::vector<std::string> fields_of(const std::string &line)
{
  std::vector<std::string> fields;
  const std::vector<std::string> words = split(folded(line), " ");
  const auto touches_comma = [](const std::string &word)
  { return word.front() == ',' || word.back() == ','; };
  if (line.find(';') != std::string::npos)
    fields = split(line, ";");
  else if (words.size() > 1 && std::none_of(words.begin(), words.end(), touches_comma))
    fields = words;
  else
    fields = split(line, ",");

  for (std::string &field : fields)
  {
    field = unquoted(field);
    std::replace(field.begin(), field.end(), ',', '.');
  }
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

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
  const std::vector<std::string> lines = at_place(place, [&] { return read_lines(file); });
  for (std::size_t i = 0; i < lines.size(); ++i)
  {
    const std::vector<std::string> fields = fields_of(lines[i].substr(0, lines[i].find('#')));
    if (fields.empty())
      continue;
    const std::optional<double> time = parse_number(fields[0]);
    const Place row{place.says(fmt::format("{}:{}", file.string(), i + 1))};
    if (!time && times.empty())
    {
      const std::vector<std::string> headings = split(lines[i], ",;\t");
      if (headings.size() == 2 && names_time(headings[1]) && !names_time(headings[0]))
        throw input_error(row, "the time is in the second column. Make it the first.");
      continue;
    }

    const std::size_t count = fields.size() - 1;
    const bool fits = times.empty() ? std::find(counts.begin(), counts.end(), count) != counts.end()
                                    : count == n_signals();
    if (!fits ||
        !std::all_of(fields.begin(), fields.end(),
                     [](const std::string &field) { return parse_number(field).has_value(); }))
      throw input_error(row,
                        fmt::format("cannot read '{:.80}'. Write {}.", lines[i],
                                    counts.back() == 1
                                        ? "two numbers in each row: the time and the value"
                                        : fmt::format("the time and then {} values in each row",
                                                      fmt::join(counts, " or "))));
    if (times.empty())
      first_line = i + 1;
    else if (*time <= times.back())
      throw input_error(row, fmt::format("the time {} does not come after {}. Sort the rows, and "
                                         "remove repeats.",
                                         *time, times.back()));
    times.push_back(*time);
    for (std::size_t column = 1; column <= count; ++column)
      values.push_back(*parse_number(fields[column]));
  }
  if (times.size() < 2)
    throw input_error(place, fmt::format("'{}' has fewer than two rows of numbers. Write the time "
                                         "and the value in each row.",
                                         file.string()));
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
