#pragma once

#include <sstream>
#include <string>

namespace anechoic
{
/// Joins the pieces of a message. Numbers keep four digits.
template <typename... Pieces>
std::string sentence(const Pieces &...pieces)
{
  std::ostringstream text;
  text.precision(4);
  (text << ... << pieces);
  return text.str();
}

/// Hands @p message to the handler of warnings.h. Without one, the first rank prints it; so does
/// any rank for which @p is_local says that the others may not know.
void issue_warning(const std::string &message, bool is_local = false);

/// Prints a warning whatever the handler.
void print_warning(const std::string &message);
} // namespace anechoic
