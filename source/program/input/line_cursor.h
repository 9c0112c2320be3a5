#pragma once

#include "support/errors.h"

#include <string>
#include <vector>

namespace anechoic
{
/// Walks through the lines of a mesh file. Its mistakes are BadValues that name the line.
class LineCursor
{
public:
  /// @param remark what begins one
  LineCursor(const std::vector<std::string> &text, std::string remark,
             std::size_t lines_to_skip = 0);

  /// Whether any line with words is left.
  bool has_more();

  /// The next such line without its remark, which stays the next.
  std::string peek();

  /// Moves to that line, and returns its words. Spaces, commas and equals signs separate them.
  /// @param content what it should hold, for messages
  const std::vector<std::string> &next(std::size_t least_words, const std::string &content);

  /// These read a word of the current line.
  double number(std::size_t word) const;
  std::size_t whole_number(std::size_t word) const;

  BadValue mistake(const std::string &message) const;

private:
  BadValue unreadable() const;

  const std::vector<std::string> &lines;
  std::string remark_sign;
  std::size_t n_passed;
  std::size_t current = 0;
  std::vector<std::string> words;
  std::string expected;
};
} // namespace anechoic
