#include "input/point_lists.h"

#include <fmt/format.h>

#include <cmath>

namespace anechoic::formats
{
namespace
{
using PointList = std::vector<std::vector<double>>;

/// The parts between those @p separators that no parentheses enclose.
std::vector<std::string> outer_parts(const std::string &text, char separator)
{
  std::vector<std::string> parts(trimmed(text).empty() ? 0 : 1);
  int depth = 0;
  for (const char letter : trimmed(text))
  {
    depth += letter == '(' ? 1 : letter == ')' ? -1 : 0;
    if (letter == separator && depth == 0)
      parts.emplace_back();
    else
      parts.back() += letter;
  }
  if (depth != 0)
    throw BadValue("the parentheses do not match. Close each line( and arc( with one.");
  return parts;
}

/// The arguments, if @p text is a call of the function with this @p name.
std::optional<std::vector<std::string>> arguments_of(const std::string &name,
                                                     const std::string &text)
{
  const std::size_t open = text.find('(');
  if (open == std::string::npos || folded(text.substr(0, open)) != name ||
      trimmed(text).back() != ')')
    return std::nullopt;
  return split(text.substr(open + 1, text.rfind(')') - open - 1), ";");
}

Format<int> point_count()
{
  return integer(2, 100'000);
}

PointList points_on_line(const std::vector<std::string> &arguments)
{
  if (arguments.size() != 3 || split(arguments[0], ",").size() != split(arguments[1], ",").size())
    throw BadValue("a line needs its two ends and the number of its points, as in "
                   "'line(0, 0; 1, 0.5; 11)'.");
  const std::vector<double> from = coordinates().parse(arguments[0]);
  const std::vector<double> to = coordinates().parse(arguments[1]);
  const int last = point_count().parse(arguments[2]) - 1;
  PointList points(last + 1, to);
  for (int i = 0; i < last; ++i)
    for (std::size_t d = 0; d < from.size(); ++d)
      points[i][d] = from[d] + (to[d] - from[d]) * i / last;
  return points;
}

PointList points_on_arc(const std::vector<std::string> &arguments)
{
  if (arguments.size() != 4 || split(arguments[0], ",").size() < 2 ||
      split(arguments[2], ",").size() != 2)
    throw BadValue("an arc needs its centre in 2D or 3D, its radius, two angles in degrees and the "
                   "number of its points, as in 'arc(0, 0; 5; 0, 180; 19)'.");
  const double radius = positive().parse(arguments[1]);
  const std::vector<double> angles = coordinates().parse(arguments[2]);
  const int last = point_count().parse(arguments[3]) - 1;
  PointList points(last + 1, coordinates().parse(arguments[0]));
  for (int i = 0; i <= last; ++i)
  {
    const double angle = (angles[0] + (angles[1] - angles[0]) * i / last) * M_PI / 180;
    // A point that is meant to lie on a wall or on the axis must not miss it by rounding.
    for (const int d : {0, 1})
      if (const double part = d == 0 ? std::cos(angle) : std::sin(angle); std::abs(part) > 1e-14)
        points[i][d] += radius * part;
  }
  return points;
}

PointList expanded(const std::string &text, char separator, const Format<PointList> &plain)
{
  PointList all;
  for (const std::string &part : outer_parts(text, separator))
  {
    if (trimmed(part).empty())
      throw BadValue(fmt::format("an entry is empty. Remove the extra '{}'.", separator));
    const auto line = arguments_of("line", part);
    const auto arc = arguments_of("arc", part);
    const PointList some = line  ? points_on_line(*line)
                           : arc ? points_on_arc(*arc)
                                 : plain.parse(part);
    all.insert(all.end(), some.begin(), some.end());
    if (all.size() > 1'000'000)
      throw BadValue("stands for more than a million points. Take fewer.");
  }
  return all;
}
} // namespace

Format<std::vector<double>> coordinates()
{
  return list(any_number(), ',', "one number for each direction, separated by commas");
}

Format<PointList> points()
{
  const Format<PointList> plain =
      list(coordinates(), ';',
           "points, line(A; B; N) or arc(CENTRE; RADIUS; FROM, TO; N), separated by semicolons");
  return {plain.description,
          [plain](const std::string &text) { return expanded(text, ';', plain); }, plain.print};
}

Format<std::vector<double>> frequencies()
{
  const Format<std::vector<double>> plain =
      list(positive(), ',', "positive numbers or line(FROM; TO; N), separated by commas");
  const auto parse = [plain](const std::string &text)
  {
    const Format<PointList> one{
        "", [&](const std::string &part) { return PointList{plain.parse(part)}; }, {}};
    std::vector<double> values;
    for (const std::vector<double> &point : expanded(text, ',', one))
    {
      if (point.size() != 1 || !(point[0] > 0))
        throw mismatch(text, plain.description);
      values.push_back(point[0]);
    }
    return values;
  };
  return {plain.description, parse, plain.print};
}
} // namespace anechoic::formats
