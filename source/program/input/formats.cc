#include "input/formats.h"

#include "input/formula_terms.h"

#include <fmt/format.h>

#include <cmath>

namespace anechoic::formats
{
BadValue mismatch(const std::string &text, const std::string &description)
{
  return BadValue{fmt::format("cannot take '{:.80}'. Write {}.", text, description)};
}

Format<double> number(const std::string &description, const std::function<bool(double)> &admits)
{
  return {description,
          [=](const std::string &text)
          {
            const std::optional<double> value = parse_number(text);
            if (!value || !admits(*value))
              throw mismatch(text, description);
            return *value;
          },
          [](double value) { return fmt::format("{}", value); }};
}

Format<double> any_number()
{
  return number("a number", [](double) { return true; });
}

Format<double> positive()
{
  return number("a positive number", [](double x) { return x > 0; });
}

Format<double> not_negative()
{
  return number("a number, 0 or more", [](double x) { return x >= 0; });
}

Format<int> integer(int least, int most)
{
  const Format<double> whole =
      number(fmt::format("a whole number from {} to {}", least, most),
             [=](double x) { return x >= least && x <= most && x == std::floor(x); });
  return {whole.description,
          [=](const std::string &text) { return static_cast<int>(whole.parse(text)); },
          [](int value) { return std::to_string(value); }};
}

Format<std::string> text(const std::string &description)
{
  const auto unchanged = [](const std::string &value) { return value; };
  return {description, unchanged, unchanged};
}

Format<std::optional<std::vector<double>>> missing_values()
{
  return optional(or_word(list(any_number(), ',', "numbers, separated by commas"), "none", {}));
}

Format<std::string> expression()
{
  Format<std::string> format = text("an expression");
  format.parse = with_usual_exponents;
  return format;
}
} // namespace anechoic::formats
