#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

namespace anechoic
{
struct Axis
{
  std::string label;
  bool is_logarithmic = false;
  /// That of the data, if not given.
  std::optional<std::array<double, 2>> range{};
};

struct Series
{
  std::string name;
  std::vector<std::array<double, 2>> points;
};

struct Chart
{
  std::string caption;
  Axis x;
  Axis y;
  std::vector<Series> lines{};
  bool has_dots = false;
  /// Points with their names beside them.
  std::vector<Series> marks{};
  /// A data URL that fills both ranges.
  std::string image{};
  double aspect = 1.6;
  bool is_wide = false;
};

/// An HTML figure with the chart in SVG. Points that an axis cannot show are left out.
std::string chart_html(const Chart &chart);
} // namespace anechoic
