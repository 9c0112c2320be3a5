#include "input/dates.h"

#include "support/text.h"

#include <boost/date_time/gregorian/greg_date.hpp>
#include <fmt/format.h>

#include <array>
#include <cmath>

namespace anechoic
{
namespace
{
constexpr double seconds_in_day = 86400;

boost::gregorian::date epoch()
{
  return {1970, 1, 1};
}

/// The number that at most @p most_digits digits spell, or -1.
double digits_value(const std::string &text, std::size_t most_digits)
{
  const bool is_whole = !text.empty() && text.size() <= most_digits &&
                        text.find_first_not_of("0123456789") == std::string::npos;
  return is_whole ? std::stod(text) : -1;
}

double month_by_name(const std::string &text)
{
  const std::size_t place =
      std::string("jan feb mar apr may jun jul aug sep oct nov dec ").find(text + " ");
  return text.size() == 3 && place % 4 == 0 ? static_cast<double>(place) / 4 + 1 : -1;
}

bool take_ending(std::string &text, const std::string &ending)
{
  const bool has_it = text.size() > ending.size() &&
                      text.compare(text.size() - ending.size(), ending.size(), ending) == 0;
  if (has_it)
    text = trimmed(text.substr(0, text.size() - ending.size()));
  return has_it;
}
} // namespace

std::optional<double> start_of_day(double year, double month, double day)
{
  const auto is_whole_within = [](double x, double least, double most)
  { return x >= least && x <= most && x == std::floor(x); };
  if (!is_whole_within(year, 1401, 9998) || !is_whole_within(month, 1, 12))
    return std::nullopt;
  const boost::gregorian::date first(static_cast<unsigned short>(year),
                                     static_cast<unsigned short>(month), 1);
  if (!is_whole_within(day, 1, first.end_of_month().day()))
    return std::nullopt;
  return (static_cast<double>((first - epoch()).days()) + day - 1) * seconds_in_day;
}

std::optional<double> parse_time_of_day(const std::string &text)
{
  if (text.find(':') == std::string::npos)
    return std::nullopt;
  std::string clock = folded(text);
  for (const char *zone : {"utc", "gmt", "z"})
    take_ending(clock, zone);
  double offset = 0;
  if (const std::size_t sign = clock.find_first_of("+-"); sign != std::string::npos)
  {
    std::string digits = clock.substr(sign + 1);
    if (digits.size() == 5 && digits[2] == ':')
      digits.erase(2, 1);
    const double value = digits_value(digits.size() == 2 ? digits + "00" : digits, 4);
    if (value < 0 || value > 1400)
      return std::nullopt;
    offset =
        (clock[sign] == '-' ? -60 : 60) * (60 * std::floor(value / 100) + std::fmod(value, 100));
    clock = trimmed(clock.substr(0, sign));
  }
  const bool is_afternoon = take_ending(clock, "pm");
  const bool has_half_days = is_afternoon || take_ending(clock, "am");
  std::replace(clock.begin(), clock.end(), ',', '.');
  const std::vector<std::string> parts = split(clock, ":");
  if (parts.size() != 2 && parts.size() != 3)
    return std::nullopt;
  const double hours = digits_value(parts[0], 2);
  const double minutes = digits_value(parts[1], 2);
  const double seconds = parts.size() == 3 ? parse_number(parts[2]).value_or(-1) : 0;
  if (hours < 0 || hours > (has_half_days ? 12 : 24) || minutes < 0 || minutes > 59 ||
      seconds < 0 || seconds >= 61)
    return std::nullopt;
  return 3600 * (has_half_days ? std::fmod(hours, 12) + (is_afternoon ? 12 : 0) : hours) +
         60 * minutes + seconds - offset;
}

std::optional<WrittenDate> parse_date(const std::string &text)
{
  if (text.size() < 8 || std::isdigit(static_cast<unsigned char>(text[0])) == 0)
    return std::nullopt;
  const std::string lower = folded(text);
  // The t of "oct" follows a letter.
  std::size_t end = 1;
  while (end < lower.size() && lower[end] != ' ' &&
         !(lower[end] == 't' && std::isdigit(static_cast<unsigned char>(lower[end - 1])) != 0))
    ++end;
  const std::optional<double> clock =
      end < lower.size() ? parse_time_of_day(lower.substr(end + 1)) : 0.;
  const std::vector<std::string> parts = split(lower.substr(0, end), "-/.");
  if (!clock || parts.size() != 3 || (parts[0].size() != 4 && parts[2].size() != 4))
    return std::nullopt;

  const std::array numbers{digits_value(parts[0], 4),
                           std::max(digits_value(parts[1], 2), month_by_name(parts[1])),
                           digits_value(parts[2], 4)};
  const auto reading = [&](int year, int month, int day)
  {
    const std::optional<double> start = start_of_day(numbers[year], numbers[month], numbers[day]);
    return start ? std::optional(*start + *clock) : std::nullopt;
  };
  WrittenDate date{reading(2, 1, 0), reading(2, 0, 1)};
  if (parts[0].size() == 4)
    date = {reading(0, 1, 2), reading(0, 1, 2)};
  else if (lower[parts[0].size()] == '.' || month_by_name(parts[1]) > 0)
    date.month_first = date.day_first;
  return date.day_first || date.month_first ? std::optional(date) : std::nullopt;
}

std::string date_text(double seconds)
{
  const double days = std::floor(seconds / seconds_in_day);
  const auto date =
      (epoch() + boost::gregorian::date_duration(static_cast<long>(days))).year_month_day();
  const double rest = seconds - days * seconds_in_day;
  const double within_minute = std::fmod(rest, 60);
  return fmt::format("{}-{:02}-{:02} {:02}:{:02}:{}{:.8g}", static_cast<int>(date.year),
                     date.month.as_number(), date.day.as_number(), static_cast<int>(rest / 3600),
                     static_cast<int>(rest / 60) % 60, within_minute < 10 ? "0" : "",
                     std::round(1e6 * within_minute) / 1e6);
}
} // namespace anechoic
