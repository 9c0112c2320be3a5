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

/// The key to the colours of an image.
struct ColourBar
{
  std::string label;
  std::array<double, 2> range;
  std::vector<std::array<unsigned char, 3>> colours; ///< Evenly spread, from the lowest value on.
};

/// A picture of an animation, as a data URL.
struct Still
{
  std::string label;
  std::string image;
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
  /// If so, the x of a point is its angle in degrees, and its y is a level in decibels.
  bool is_polar = false;
  std::optional<ColourBar> bar{};
  /// These take turns in the place of the image.
  std::vector<Still> stills{};
};

/// A long line with only its extremes in each short span.
Series thinned(const Series &line);

/// An HTML figure with the chart in SVG. Points that an axis cannot show are left out.
std::string chart_html(const Chart &chart);
} // namespace anechoic
