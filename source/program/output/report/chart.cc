#include "output/report/chart.h"

#include "output/report/markup.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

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

std::string legend_of(const std::vector<Series> &lines)
{
  std::string legend;
  for (std::size_t i = 0; i < lines.size(); ++i)
    if (!lines[i].name.empty())
      legend += fmt::format(R"( <span class="key"><i style="background:{}"></i>{}</span>)",
                            colours[i % colours.size()], html_text(lines[i].name));
  return legend;
}

std::string figure_html(const Chart &chart, const std::string &svg, double width, double height)
{
  return fmt::format(
      R"(<figure style="width:{0:.0f}px"><svg viewBox="0 0 {0:.0f} {1:.0f}" role="img" aria-label="{2}">{3}</svg>)"
      "<figcaption>{2}<br>{4}</figcaption></figure>\n",
      width, height, html_text(chart.caption), svg, legend_of(chart.lines));
}

/// It lies below the picture, so that two pictures still fit side by side.
std::string bar_svg(const ColourBar &bar, double left, double right, double top)
{
  std::string svg;
  const double width = (right - left) / static_cast<double>(bar.colours.size());
  for (std::size_t i = 0; i < bar.colours.size(); ++i)
    svg += fmt::format(R"(<rect x="{:.1f}" y="{:.1f}" width="{:.1f}" height="10" fill="#{:02x}"/>)",
                       left + width * static_cast<double>(i), top, width + 0.6,
                       fmt::join(bar.colours[i], ""));
  svg += fmt::format(
      R"(<rect class="bar" x="{0:.1f}" y="{1:.1f}" width="{2:.1f}" height="10" fill="none" stroke="#888"/>)"
      R"(<text x="{3:.1f}" y="{4:.1f}" text-anchor="end">{5}</text>)",
      left, top, right - left, left - 8, top + 9, html_text(bar.label));
  for (const auto &[pixel, label] : Scale({"", false, bar.range}, {}, 0, left, right).ticks())
    svg += fmt::format(
        R"(<path stroke="#888" d="M{0:.1f} {1:.1f}v4"/><text x="{0:.1f}" y="{2:.1f}" text-anchor="middle">{3}</text>)",
        pixel, top + 10, top + 26, label);
  return svg;
}

/// The page runs no script, so a style shows each still in its turn.
std::string stills_svg(const std::vector<Still> &stills, const std::string &frame, double x,
                       double y)
{
  constexpr double seconds = 0.25;
  const auto count = static_cast<double>(stills.size());
  std::string svg = fmt::format("<style>@keyframes turn {{ 0% {{ visibility: visible }} {:.3f}%, "
                                "100% {{ visibility: hidden }} }}</style>",
                                100 / count + 0.01);
  for (std::size_t i = 0; i < stills.size(); ++i)
    svg += fmt::format(
        R"(<g class="still" style="animation-duration:{}s;animation-delay:{}s"><image {} preserveAspectRatio="none" href="{}"/>)"
        R"(<text x="{:.1f}" y="{:.1f}">{}</text></g>)",
        seconds * count, seconds * (static_cast<double>(i) - count - 0.5), frame, stills[i].image,
        x, y, html_text(stills[i].label));
  return svg;
}

std::string polar_html(const Chart &chart)
{
  constexpr double radius = 170;
  constexpr double x0 = 68 + radius;
  constexpr double y0 = 26 + radius;
  double highest = -std::numeric_limits<double>::infinity();
  double lowest = -highest;
  for (const Series &line : chart.lines)
    for (const auto &[angle, level] : line.points)
      if (std::isfinite(level))
      {
        highest = std::max(highest, level);
        lowest = std::min(lowest, level);
      }
  if (highest < lowest)
    return "";
  const double step = highest - lowest > 14 ? 10 : 5;
  const double outermost = step * std::ceil(highest / step);
  const auto place = [&](double degrees, double distance)
  {
    return fmt::format("{:.1f} {:.1f}", x0 + distance * std::cos(degrees * M_PI / 180),
                       y0 - distance * std::sin(degrees * M_PI / 180));
  };

  std::string svg;
  for (int degrees = 0; degrees < 360; degrees += 30)
    svg += fmt::format(
        R"svg(<path class="grid" d="M{}L{}"/><text transform="translate({})" y="4" text-anchor="middle">{}°</text>)svg",
        place(0, 0), place(degrees, radius), place(degrees, radius + 17), degrees);
  for (int ring = 1; ring <= 4; ++ring)
    svg += fmt::format(
        R"svg(<circle class="grid" cx="{}" cy="{}" r="{}" fill="none"/><text transform="translate({})" text-anchor="middle">{:g}</text>)svg",
        x0, y0, radius * ring / 4, place(255, radius * ring / 4 - 4),
        outermost - step * (4 - ring));
  for (std::size_t i = 0; i < chart.lines.size(); ++i)
  {
    std::string path;
    for (const auto &[angle, level] : chart.lines[i].points)
      path += (path.empty() ? "M" : "L") +
              place(angle, radius * std::fmax(1 - (outermost - level) / (4 * step), 0));
    svg += fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="1.5"/>)", path,
                       colours[i % colours.size()]);
  }
  return figure_html(chart, svg, 470, 2 * y0);
}
} // namespace

Series thinned(const Series &line)
{
  const std::size_t span = line.points.size() / 900;
  if (span < 3)
    return line;
  Series result{line.name, {}};
  for (std::size_t first = 0; first < line.points.size(); first += span)
  {
    const auto [low, high] = std::minmax_element(
        line.points.data() + first, line.points.data() + std::min(first + span, line.points.size()),
        [](const auto &a, const auto &b) { return a[1] < b[1]; });
    result.points.insert(result.points.end(), {*std::min(low, high), *std::max(low, high)});
  }
  return result;
}

std::string chart_html(const Chart &chart)
{
  if (chart.is_polar)
    return polar_html(chart);
  const bool has_grid = chart.image.empty() && chart.stills.empty();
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
        pixel, has_grid ? top : bottom, bottom + 4, bottom + 17, label);
  for (const auto &[pixel, label] : y.ticks())
    svg += fmt::format(
        R"(<path class="grid" d="M{0} {1:.1f}H{2:.1f}"/><text x="{3}" y="{4:.1f}" text-anchor="end">{5}</text>)",
        left - 4, pixel, has_grid ? right : left, left - 7, pixel + 4, label);
  const std::string frame = fmt::format(R"(x="{}" y="{}" width="{:.1f}" height="{:.1f}")", left,
                                        top, right - left, bottom - top);
  if (!chart.image.empty())
    svg += fmt::format(R"(<image {} preserveAspectRatio="none" href="{}"/>)", frame, chart.image);
  svg += fmt::format(
      R"svg(<rect {} fill="none" stroke="#888"/><text x="{:.1f}" y="{:.1f}" text-anchor="middle">{}</text>)svg"
      R"svg(<text transform="translate(12 {:.1f}) rotate(-90)" text-anchor="middle">{}</text>)svg",
      frame, (left + right) / 2, bottom + 34, html_text(chart.x.label), (top + bottom) / 2,
      html_text(chart.y.label));

  for (std::size_t i = 0; i < chart.lines.size(); ++i)
    svg += line_svg(chart.lines[i], x, y, colours[i % colours.size()], chart.has_dots);
  for (const Series &mark : chart.marks)
    if (const auto [a, b] = mark.points[0]; std::isfinite(x(a) + y(b)))
      svg += fmt::format(
          R"(<circle cx="{:.1f}" cy="{:.1f}" r="3" fill="#d55e00"/><text x="{:.1f}" y="{:.1f}">{}</text>)",
          x(a), y(b), x(a) + 4, y(b) - 4, html_text(mark.name));
  if (!chart.stills.empty())
    svg += stills_svg(chart.stills, frame, left, bottom + 54);
  if (chart.bar)
    svg +=
        bar_svg(*chart.bar, left, std::min(std::max(right, left + 200), left + 380), bottom + 44);
  return figure_html(chart, svg,
                     std::max(right, chart.bar || !chart.stills.empty() ? left + 200 : 0) + 22,
                     bottom + (chart.bar              ? 76
                               : chart.stills.empty() ? 40
                                                      : 60));
}
} // namespace anechoic
