#include "input/line_cursor.h"

#include "support/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
constexpr const char *between_words = " \t,=";
} // namespace

LineCursor::LineCursor(const std::vector<std::string> &text, std::string remark,
                       std::size_t lines_to_skip)
    : lines(text), remark_sign(std::move(remark)), n_passed(lines_to_skip)
{
}

bool LineCursor::has_more()
{
  while (n_passed < lines.size() &&
         lines[n_passed].find_first_not_of(between_words) >= lines[n_passed].find(remark_sign))
    ++n_passed;
  return n_passed < lines.size();
}

std::string LineCursor::peek()
{
  return has_more() ? trimmed(lines[n_passed].substr(0, lines[n_passed].find(remark_sign))) : "";
}

const std::vector<std::string> &LineCursor::next(std::size_t least_words,
                                                 const std::string &content)
{
  if (!has_more())
    throw BadValue(
        fmt::format("the file ends where {} should follow. Copy or write it again.", content));
  words = split(peek(), between_words);
  words.erase(std::remove(words.begin(), words.end(), ""), words.end());
  current = n_passed++;
  expected = content;
  if (words.size() < least_words)
    throw unreadable();
  return words;
}

double LineCursor::number(std::size_t word) const
{
  const std::optional<double> value =
      word < words.size() ? parse_number(words[word]) : std::nullopt;
  if (!value)
    throw unreadable();
  return *value;
}

std::size_t LineCursor::whole_number(std::size_t word) const
{
  const double value = number(word);
  if (value < 0 || value > 1e15 || value != std::floor(value))
    throw unreadable();
  return static_cast<std::size_t>(value);
}

BadValue LineCursor::mistake(const std::string &message) const
{
  return BadValue{fmt::format("line {}: {}", current + 1, message)};
}

BadValue LineCursor::unreadable() const
{
  return mistake(fmt::format("cannot read '{:.80}'. Write {}.", trimmed(lines[current]), expected));
}
} // namespace anechoic
