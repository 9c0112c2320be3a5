#pragma once

#include <string>

namespace anechoic
{
/// As HTML, in which @p text stays text wherever it is put.
inline std::string html_text(const std::string &text)
{
  std::string result;
  for (const char letter : text)
    if (std::string("<>&\"'").find(letter) == std::string::npos)
      result += letter;
    else
      result += "&#" + std::to_string(letter) + ";";
  return result;
}
} // namespace anechoic
