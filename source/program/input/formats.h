#pragma once

#include "support/errors.h"
#include "support/text.h"

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

/// @file
/// The kinds of value that a key can take, and ways to combine them.

namespace anechoic
{
template <typename T>
struct Format
{
  std::string description;                     ///< "a positive number"
  std::function<T(const std::string &)> parse; ///< throws BadValue
  std::function<std::string(const T &)> print; ///< the inverse of parse, to the last bit
};

namespace formats
{
BadValue mismatch(const std::string &text, const std::string &description);

Format<double> number(const std::string &description, const std::function<bool(double)> &admits);
Format<double> any_number();
Format<double> positive();
Format<double> not_negative();
Format<int> integer(int least, int most);
Format<std::string> text(const std::string &description);
Format<std::string> expression();
Format<std::optional<std::vector<double>>> missing_values();

template <typename T>
using Names = std::vector<std::pair<std::string, T>>;

template <typename T>
Format<T> choice(const Names<T> &names)
{
  std::vector<std::string> words;
  for (const auto &entry : names)
    words.push_back(entry.first);
  const std::string description = (words.size() > 1 ? "one of " : "") + join(words, ", ");
  return {description,
          [=](const std::string &text)
          {
            for (const auto &[name, value] : names)
              if (folded(text) == name)
                return value;
            throw mismatch(text, description);
          },
          [=](const T &chosen)
          {
            for (const auto &[name, value] : names)
              if (value == chosen)
                return name;
            throw std::logic_error("A choice has no name.");
          }};
}

template <typename T>
Format<std::vector<T>> list(const Format<T> &item, char separator, const std::string &description)
{
  return {description,
          [=](const std::string &text)
          {
            std::vector<T> values;
            for (const std::string &part : split(text, {separator}))
            {
              if (part.empty())
                throw BadValue(std::string("an entry is empty. Remove the extra '") + separator +
                               "'.");
              try
              {
                values.push_back(item.parse(part));
              }
              catch (const BadValue &mistake)
              {
                const bool looks_like_list = part.find_first_of(" ;") != std::string::npos;
                throw looks_like_list ? mismatch(part, description) : mistake;
              }
            }
            return values;
          },
          [=](const std::vector<T> &values)
          {
            std::vector<std::string> parts;
            parts.reserve(values.size());
            for (const T &value : values)
              parts.push_back(item.print(value));
            return join(parts, {separator, ' '});
          }};
}

/// Also takes @p word, which stands for @p meaning.
template <typename T>
Format<T> or_word(const Format<T> &format, const std::string &word, const T &meaning)
{
  return {word.empty() ? format.description : word + ", or " + format.description,
          [=](const std::string &text)
          { return folded(text) == word ? meaning : format.parse(text); },
          [=](const T &value) { return value == meaning ? word : format.print(value); }};
}

/// No value is spelled @p word.
template <typename T>
Format<std::optional<T>> optional(const Format<T> &format, const std::string &word = "auto")
{
  return or_word<std::optional<T>>({format.description, format.parse,
                                    [=](const std::optional<T> &value)
                                    { return format.print(*value); }},
                                   word, std::nullopt);
}
} // namespace formats
} // namespace anechoic
