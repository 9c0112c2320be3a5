#include "output/report/chart.h"

#include "output/report/markup.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace anechoic
{
namespace
{
/// Okabe and Ito's, which the colour-blind can tell apart.
constexpr std::array colours{"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                             "#e69f00", "#56b4e9", "#000000", "#999999"};

class Scale
{
public:
  Scale(const Axis &axis, const std::vector<Series> &lines, int coordinate, double first_pixel,
        double last_pixel)
      : is_logarithmic(axis.is_logarithmic), pixels{first_pixel, last_pixel}
  {
    for (const Series &line : lines)
      for (const std::array<double, 2> &point : line.points)
        if (const double value = plain(point[coordinate]); std::isfinite(value))
          ends = {std::min(ends[0], value), std::max(ends[1], value)};
    if (axis.range)
      ends = {plain((*axis.range)[0]), plain((*axis.range)[1])};
    else if (!(ends[1] >= ends[0]))
      ends = {0, 1};
    else if (is_logarithmic && coordinate == 1)
      ends = {std::max(std::floor(ends[0]), std::ceil(ends[1]) - 14), std::ceil(ends[1])};
    else if (coordinate == 1)
      ends = {ends[0] - 0.05 * (ends[1] - ends[0]), ends[1] + 0.05 * (ends[1] - ends[0])};
    if (!(ends[1] - ends[0] > 1e-9 * std::abs(ends[0]) + 1e-290))
    {
      const double margin =
          is_logarithmic || std::abs(ends[0]) < 1e-280 ? 1 : 1e-3 * std::abs(ends[0]);
      ends = {ends[0] - margin, ends[1] + margin};
    }
  }

  /// Not finite if the axis cannot show it.
  double operator()(double value) const
  {
    const double part = (plain(value) - ends[0]) / (ends[1] - ends[0]);
    return part < -1e-6 || part > 1 + 1e-6 ? NAN : pixels[0] + part * (pixels[1] - pixels[0]);
  }

  std::vector<std::pair<double, std::string>> ticks() const
  {
    const double span = ends[1] - ends[0];
    const double rough =
        span / std::max(std::abs(pixels[1] - pixels[0]) / (pixels[1] > pixels[0] ? 60 : 32), 2.);
    const double power = std::pow(10, std::floor(std::log10(rough)));
    double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
    std::vector factors{1.};
    if (is_logarithmic)
      step = std::ceil(rough);
    if (is_logarithmic && span < 2.2)
      factors = {1, 2, 5};
    const double digits = std::log10(std::max(std::abs(ends[0]), std::abs(ends[1])) / step) + 2;
    std::vector<std::pair<double, std::string>> result;
    for (int i = 0; i <= span / step + 1; ++i)
      for (const double factor : factors)
      {
        const double at = (std::floor(ends[0] / step) + i) * step + 0.;
        const double value = is_logarithmic ? factor * std::pow(10, at) : at;
        if (std::isfinite((*this)(value)))
          result.emplace_back((*this)(value),
                              fmt::format("{:.{}g}", value, std::max(static_cast<int>(digits), 4)));
      }
    return result;
  }

private:
  double plain(double value) const { return is_logarithmic ? std::log10(value) : value; }

  bool is_logarithmic;
  std::array<double, 2> pixels;
  std::array<double, 2> ends{std::numeric_limits<double>::infinity(),
                             -std::numeric_limits<double>::infinity()};
};

std::string line_svg(const Series &line, const Scale &x, const Scale &y, const char *colour,
                     bool has_dots)
{
  std::string path;
  std::string dots;
  char move = 'M';
  for (const auto &[a, b] : line.points)
  {
    const bool is_shown = std::isfinite(x(a) + y(b));
    if (is_shown)
      path += fmt::format("{}{:.1f} {:.1f}", move, x(a), y(b));
    if (is_shown && has_dots)
      dots +=
          fmt::format(R"(<circle cx="{:.1f}" cy="{:.1f}" r="2.5" fill="{}"/>)", x(a), y(b), colour);
    move = is_shown ? 'L' : 'M';
  }
  return fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="1.5"/>{})", path, colour,
                     dots);
}
} // namespace

std::string chart_html(const Chart &chart)
{
  constexpr double left = 68;
  constexpr double top = 10;
  const double right = left + (chart.is_wide ? 860 : std::min(380., 440 * chart.aspect));
  const double bottom = top + (right - left) / chart.aspect;
  const Scale x(chart.x, chart.lines, 0, left, right);
  const Scale y(chart.y, chart.lines, 1, bottom, top);

  std::string svg;
  for (const auto &[pixel, label] : x.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{0:.1f} {1}V{2:.1f}"/><text x="{0:.1f}" y="{3:.1f}" text-anchor="middle">{4}</text>)",
        pixel, chart.image.empty() ? top : bottom, bottom + 4, bottom + 17, label);
  for (const auto &[pixel, label] : y.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{0} {1:.1f}H{2:.1f}"/><text x="{3}" y="{4:.1f}" text-anchor="end">{5}</text>)",
        left - 4, pixel, chart.image.empty() ? right : left, left - 7, pixel + 4, label);
  const std::string frame = fmt::format(R"(x="{}" y="{}" width="{:.1f}" height="{:.1f}")", left,
                                        top, right - left, bottom - top);
  if (!chart.image.empty())
    svg += fmt::format(R"(<image {} preserveAspectRatio="none" href="{}"/>)", frame, chart.image);
  svg += fmt::format(
      R"svg(<rect {} fill="none" stroke="#888"/><text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)svg"
      R"svg(<text transform="translate(12 {:.1f}) rotate(-90)" text-anchor="middle">{}</text>)svg",
      frame, (left + right) / 2, bottom + 34, html_text(chart.x.label), (top + bottom) / 2,
      html_text(chart.y.label));

  std::string legend;
  for (std::size_t i = 0; i < chart.lines.size(); ++i)
  {
    const char *const colour = colours[i % colours.size()];
    svg += line_svg(chart.lines[i], x, y, colour, chart.has_dots);
    if (!chart.lines[i].name.empty())
      legend += fmt::format(R"( <span class="key"><i style="background:{}"></i>{}</span>)", colour,
                            html_text(chart.lines[i].name));
  }
  for (const Series &mark : chart.marks)
    if (const auto [a, b] = mark.points[0]; std::isfinite(x(a) + y(b)))
      svg += fmt::format(
          R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="#d55e00"/><text x="{:.1f}" y="{:.1f}">{}</text>)",
          x(a), y(b), x(a) + 4, y(b) - 4, html_text(mark.name));
  return fmt::format(
      R"(<figure style="width:{0:.0f}px"><svg viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}">{3}</svg>)"
      "<figcaption>{2}<br>{4}</figcaption></figure>\n",
      right + 22, bottom + 40, html_text(chart.caption), svg, legend);
}
} // namespace anechoic
