#include "input/number_table.h"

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

  std::transform(fields.begin(), fields.end(), fields.begin(), unquoted);
  while (!fields.empty() && fields.back().empty())
    fields.pop_back();
  return fields;
}

std::optional<double> number_in(std::string field)
{
  std::replace(field.begin(), field.end(), ',', '.');
  return parse_number(field);
}

bool is_number(const std::string &field)
{
  return number_in(field).has_value();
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

/// A spreadsheet writes its errors with that sign too.
std::string without_remark(const std::string &line)
{
  const std::size_t sign = line.find('#');
  for (const char *error : {"#DIV/0", "#N/A", "#NAME", "#NULL", "#NUM", "#REF", "#VALUE"})
    if (sign != std::string::npos && line.find(error) == sign)
      return line;
  return line.substr(0, sign);
}

bool is_unit(const std::string &field)
{
  return field.find_first_of("[(") == 0 || field == "s" || field == "m";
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
} // namespace

NumberTable::NumberTable(std::filesystem::path file, Place place,
                         const std::vector<std::size_t> &widths, const std::string &row_content)
    : path(std::move(file)), origin(std::move(place))
{
  const std::vector<std::string> text =
      at_place(origin, [&] { return read_lines(path, largest_data_file); });
  Ambiguities doubts;
  for (std::size_t i = 0; i < text.size(); ++i)
  {
    const std::vector<std::string> fields = fields_of(without_remark(text[i]));
    if (fields.empty())
      continue;
    if (lines.empty() && !std::all_of(fields.begin(), fields.end(), is_number))
    {
      if (header.empty() || !is_unit(fields[0]) ||
          std::any_of(fields.begin(), fields.end(), is_number))
      {
        header = without_remark(text[i]);
        header_line = i + 1;
      }
      continue;
    }
    if (lines.empty() && (is_broken_row(fields_of(header), fields.size()) ||
                          is_broken_row(split(header, ",;\t"), fields.size())))
      throw input_error(place_of_line(header_line),
                        fmt::format("cannot read '{:.80}'. Write {}.", header, row_content));
    const bool fits = !lines.empty() ? fields.size() == n_columns()
                      : widths.empty()
                          ? fields.size() > 1
                          : std::find(widths.begin(), widths.end(), fields.size()) != widths.end();
    for (const std::string &field : fields)
    {
      const std::optional<double> value = number_in(field);
      if (!fits || !value)
        throw input_error(place_of_line(i + 1),
                          fmt::format("cannot read '{:.80}'. Write {}.", text[i], row_content));
      values.push_back(*value);
    }
    lines.push_back(i + 1);
    doubts.note(without_remark(text[i]), fields, i + 1);
  }
  if (lines.empty() && is_broken_row(fields_of(header), 0))
    throw input_error(
        place_of_line(header_line),
        fmt::format("cannot read '{:.80}'. Write {}, and no text.", header, row_content));
  if (lines.size() < 2)
    throw input_error(origin, fmt::format("'{}' has fewer than two rows of numbers. Write {}.",
                                          path.string(), row_content));
  if (doubts.comma != 0 && (doubts.point != 0 || doubts.may_group_thousands))
    throw input_error(place_of_line(doubts.comma),
                      "the comma here may be a decimal sign, or group thousands. Export all "
                      "numbers with a decimal point, and without grouping.");
  if (doubts.empty_cell != 0 && headings().empty())
    throw input_error(
        place_of_line(doubts.empty_cell),
        "two tabs in a row may enclose an empty cell. Fill it, or put one tab between columns.");
}

std::vector<std::string> NumberTable::headings() const
{
  for (const char *separators : {";", "\t", ",", " \t"})
  {
    std::vector<std::string> names;
    for (const std::string &name : split(header, separators))
      if (!name.empty())
        names.push_back(unquoted(name));
    if (names.size() == n_columns())
      return names;
  }
  return {};
}

Place NumberTable::place_of_line(std::size_t line) const
{
  return {origin.says(fmt::format("{}:{}", path.string(), line))};
}
} // namespace anechoic
