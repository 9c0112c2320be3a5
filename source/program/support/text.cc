#include "support/text.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <charconv>
#include <cmath>
#include <numeric>

namespace anechoic
{
namespace
{
std::size_t edit_distance(const std::string &a, const std::string &b)
{
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a)
  {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j < row.size(); ++j)
    {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}
} // namespace

std::string trimmed(const std::string &text)
{
  const char *const blanks = " \t\r\n\f\v";
  const std::size_t first = text.find_first_not_of(blanks);
  if (first == std::string::npos)
    return {};
  return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::vector<std::string> split(const std::string &text, const std::string &separators)
{
  std::vector<std::string> parts;
  if (trimmed(text).empty())
    return parts;
  for (std::size_t start = 0; start <= text.size();)
  {
    const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
    parts.push_back(trimmed(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

std::string join(const std::vector<std::string> &parts, const std::string &separator)
{
  return fmt::format("{}", fmt::join(parts, separator));
}

std::string folded(const std::string &text)
{
  std::string result;
  bool is_after_space = false;
  for (const unsigned char letter : text)
  {
    const bool is_space = std::isspace(letter) != 0;
    if (!is_space && is_after_space && !result.empty())
      result += ' ';
    if (!is_space)
      result += static_cast<char>(std::tolower(letter));
    is_after_space = is_space;
  }
  return result;
}

std::optional<double> parse_number(const std::string &text)
{
  std::string spelled = folded(text);
  std::replace(spelled.begin(), spelled.end(), 'd', 'e');
  if (spelled.size() > 1 && spelled[0] == '+' && spelled[1] != '-')
    spelled.erase(0, 1);
  double value = 0;
  const char *const end = spelled.data() + spelled.size();
  const auto [stop, failure] = std::from_chars(spelled.data(), end, value);
  if (failure != std::errc() || stop != end || !std::isfinite(value))
    return std::nullopt;
  return value;
}

std::optional<std::string> nearest_name(const std::string &name,
                                        const std::vector<std::string> &candidates)
{
  std::optional<std::string> nearest;
  std::size_t least = 2 + name.size() / 4;
  for (const std::string &candidate : candidates)
    if (const std::size_t distance = edit_distance(folded(name), folded(candidate));
        distance < least)
    {
      least = distance;
      nearest = candidate;
    }
  return nearest;
}

std::string point_text(const std::vector<double> &coordinates)
{
  double largest = 0;
  for (const double x : coordinates)
    largest = std::max(largest, std::abs(x));
  std::vector<std::string> parts;
  parts.reserve(coordinates.size());
  for (const double x : coordinates)
    parts.push_back(std::abs(x) <= 1e-10 * largest ? "0" : fmt::format("{:.6g}", x));
  return "(" + join(parts, ", ") + ")";
}
} // namespace anechoic
