#pragma once

#include <optional>
#include <string>

/// @file
/// Dates and times of day, as seconds. A date counts from the start of 1970, in UTC if it names its
/// offset from that.

namespace anechoic
{
/// 03/04/2011 has two readings. A reading that is no date is empty, but one at least is not.
struct WrittenDate
{
  std::optional<double> day_first;
  std::optional<double> month_first;
};

/// Reads 2011-03-11, 2011/03/11, 11.03.2011, 03/11/2011 or 11-Mar-2011, with any time of day after
/// a space or a T.
std::optional<WrittenDate> parse_date(const std::string &text);

/// Reads 05:46, 05:46:23.5 or 5:46 PM, with any Z or +09:00 behind it.
std::optional<double> parse_time_of_day(const std::string &text);

/// Empty if there is no such day.
std::optional<double> start_of_day(double year, double month, double day);

/// "2011-03-11 05:46:23"
std::string date_text(double seconds);
} // namespace anechoic
