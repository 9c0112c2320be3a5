#pragma once

#include <string>

namespace anechoic
{
/// What the heading of a column can say that it holds.
enum class Quantity
{
  row_number,
  time,
  year,
  month,
  day,
  hour,
  minute,
  second,
  x,
  y,
  depth,
  degrees
};

/// Capitals and any unit behind the name do not count.
bool names(const std::string &heading, Quantity quantity);

/// Whether it names a time, a date or a coordinate, and so is likely part of a header.
bool names_an_axis(const std::string &heading);

/// In lower case: "min" for "Time [min]" or "t_min". Empty if there is none.
std::string unit_in(const std::string &heading);
} // namespace anechoic
