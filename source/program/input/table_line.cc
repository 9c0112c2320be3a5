#include "input/table_line.h"

#include "input/dates.h"
#include "support/text.h"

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

/// Takes the spaces out of "2011-03-11 5:46 PM", so that they separate nothing.
std::string with_whole_dates(std::string line)
{
  constexpr const char *separators = " ,;\t\"";
  if (line.find(':') == std::string::npos)
    return line;
  for (std::size_t space = line.find(' ', 1); space != std::string::npos;
       space = line.find(' ', space + 1))
  {
    const std::size_t start = line.find_last_of(separators, space - 1) + 1;
    const std::string before = line.substr(start, space - start);
    const std::string after =
        line.substr(space + 1, line.find_first_of(separators, space + 1) - space - 1);
    if (before.find(':') == std::string::npos)
      line[space] = parse_time_of_day(after) && parse_date(before) ? 'T' : ' ';
    else if (const std::string word = folded(after);
             word == "am" || word == "pm" || word == "utc" || word == "gmt")
      line.erase(space, 1);
  }
  return line;
}
} // namespace

/// A spreadsheet writes its errors with that sign too.
std::string without_remark(const std::string &line)
{
  const std::size_t sign = line.find('#');
  for (const char *error : {"#DIV/0", "#N/A", "#NAME", "#NULL", "#NUM", "#REF", "#VALUE"})
    if (sign != std::string::npos && line.find(error) == sign)
      return line;
  return line.substr(0, sign);
}

std::vector<std::string> fields_of(const std::string &line, std::size_t n_tabbed_columns)
{
  const std::string text = with_whole_dates(line);
  const auto n_tabs = static_cast<std::size_t>(std::count(text.begin(), text.end(), '\t'));
  std::vector<std::string> fields = split(folded(text), " ");
  const auto touches_comma = [](const std::string &word)
  { return word.front() == ',' || word.back() == ','; };
  if (text.find(';') != std::string::npos)
    fields = split(text, ";");
  else if (n_tabs > 0 && n_tabs + 1 == n_tabbed_columns && fields.size() < n_tabbed_columns)
    fields = split(text, "\t");
  else if (fields.size() < 2 || std::any_of(fields.begin(), fields.end(), touches_comma))
    fields = split(text, ",");
  std::transform(fields.begin(), fields.end(), fields.begin(), unquoted);
  return fields;
}

std::vector<std::vector<std::string>> readings_as_header(const std::string &line)
{
  std::vector<std::vector<std::string>> readings;
  for (const char *separators : {";", "\t", ",", " \t"})
  {
    std::vector<std::string> &headings = readings.emplace_back();
    const bool has_spaces = separators[0] == ' ';
    for (const std::string &part : split(line, separators))
      if (has_spaces && !headings.empty() && part.find_first_of("([") == 0)
        headings.back() += " " + part;
      else if (!part.empty() || (headings.empty() && !has_spaces))
        headings.push_back(unquoted(part));
    if (headings.size() > 1 && headings[0].empty())
      readings.emplace_back(std::vector(headings.begin() + 1, headings.end()));
  }
  return readings;
}

std::optional<double> number_in(std::string field)
{
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}
} // namespace anechoic
