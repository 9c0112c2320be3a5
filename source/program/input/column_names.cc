#include "input/column_names.h"

#include "support/text.h"

#include <algorithm>
#include <map>
#include <set>

namespace anechoic
{
namespace
{
constexpr const char *ends_of_name = " ([_/:";
} // namespace

bool names(const std::string &heading, Quantity quantity)
{
  static const std::map<Quantity, std::set<std::string>> spellings{
      {Quantity::row_number, {"", "index", "unnamed", "row"}},
      {Quantity::time, {"t", "time", "seconds", "elapsed", "timestamp"}},
      {Quantity::year, {"year", "yr", "yy", "yyyy"}},
      {Quantity::month, {"month", "mo", "mon", "mm"}},
      {Quantity::day, {"day", "dy", "dd"}},
      {Quantity::hour, {"hour", "hr", "hh"}},
      {Quantity::minute, {"minute", "min", "mn", "mm", "mi"}},
      {Quantity::second, {"second", "sec", "ss"}},
      {Quantity::x, {"x", "easting", "east", "lon", "long", "longitude", "distance", "chainage"}},
      {Quantity::y, {"y", "northing", "north", "lat", "latitude"}},
      {Quantity::depth,
       {"depth", "z", "h", "d", "elevation", "elev", "height", "bed", "bathymetry"}},
      {Quantity::degrees, {"lon", "long", "longitude", "lat", "latitude"}}};
  const std::string name = folded(heading);
  return spellings.at(quantity).count(name.substr(0, name.find_first_of(ends_of_name, 1))) != 0;
}

bool names_an_axis(const std::string &heading)
{
  return names(heading, Quantity::time) || names(heading, Quantity::year) ||
         names(heading, Quantity::x) || names(heading, Quantity::y) ||
         folded(heading).rfind("date", 0) == 0;
}

std::string unit_in(const std::string &heading)
{
  const std::vector<std::string> parts = split(folded(heading), std::string(ends_of_name) + ")]");
  const auto last = std::find_if(parts.rbegin(), parts.rend(),
                                 [](const std::string &part) { return !part.empty(); });
  return parts.rend() - last > 1 ? *last : "";
}
} // namespace anechoic
