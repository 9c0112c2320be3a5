#include "output/report/pictures.h"

#include <deal.II/base/utilities.h>

#include <fmt/format.h>
#include <png.h>

#include <algorithm>

namespace anechoic
{
namespace
{
using Colour = std::array<unsigned char, 3>;
using Pixels = std::vector<Raster::Pixel>;

/// @param indices into the @p palette, row by row from the bottom
std::string png_url(const std::vector<unsigned char> &indices, const std::vector<Colour> &palette,
                    std::array<int, 2> size)
{
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = size[0];
  image.height = size[1];
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = palette.size();
  png_alloc_size_t length = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<unsigned char> bytes(length);
  if (png_image_write_to_memory(&image, bytes.data(), &length, 0, indices.data(), -size[0],
                                palette.data()) == 0)
    throw Error(ExitStatus::system_failure,
                fmt::format("cannot draw the report's pictures: {}.", image.message));
  bytes.resize(length);
  return "data:image/png;base64," + dealii::Utilities::encode_base64(bytes);
}

Chart frame(const Raster &raster, std::string caption, int dim)
{
  if (dim == 3)
    caption += fmt::format(
        " On the plane {} = {:.4g}.", "xyz"[raster.depth_axis],
        std::abs(raster.depth) < 1e-5 * (raster.ranges[0][1] - raster.ranges[0][0]) ? 0
                                                                                    : raster.depth);
  Chart chart{caption,
              {"x", false, raster.ranges[0]},
              {std::string(1, "xyz"[raster.axes[1]]), false, raster.ranges[1]}};
  chart.aspect = dim == 1 ? 6 : 1. * raster.size[0] / raster.size[1];
  chart.is_wide = chart.aspect > 2.5;
  return chart;
}

/// From blue through white to red, then the same in the shade of a layer, and last the background.
constexpr int n_shades = 127;

std::vector<Colour> field_palette()
{
  constexpr std::array<std::array<double, 3>, 2> ends{{{0.02, 0.25, 0.55}, {0.62, 0.03, 0.1}}};
  std::vector<Colour> palette;
  for (const double light : {250., 212.})
    for (int i = 0; i < n_shades; ++i)
    {
      const double value = 2. * i / (n_shades - 1) - 1;
      Colour &colour = palette.emplace_back();
      for (int c = 0; c < 3; ++c)
        colour[c] = static_cast<unsigned char>(
            light * (1 - std::abs(value) * (1 - ends[value > 0 ? 1 : 0][c])));
    }
  palette.push_back({120, 125, 130});
  palette.push_back({255, 255, 255});
  return palette;
}

/// From white to green, then the same in the shade of a layer, and last the arrows and the
/// background.
std::vector<Colour> speed_palette()
{
  constexpr std::array<double, 3> end{0.1, 0.62, 0.5};
  std::vector<Colour> palette;
  for (const double light : {250., 212.})
    for (int i = 0; i < n_shades; ++i)
    {
      Colour &colour = palette.emplace_back();
      for (int c = 0; c < 3; ++c)
        colour[c] = static_cast<unsigned char>(light * (1 - (1 - end[c]) * i / (n_shades - 1)));
    }
  palette.push_back({20, 30, 40});
  palette.push_back({255, 255, 255});
  return palette;
}

/// From dark blue through green to yellow, so that it brightens evenly. The background and the
/// shade of a layer follow.
std::vector<Colour> map_palette()
{
  constexpr std::array<std::array<double, 3>, 5> stops{
      {{40, 20, 85}, {50, 85, 145}, {35, 145, 140}, {110, 200, 95}, {250, 232, 60}}};
  std::vector<Colour> palette(n_shades);
  for (int i = 0; i < n_shades; ++i)
  {
    const double place = 4. * i / (n_shades - 1);
    const int below = std::min(static_cast<int>(place), 3);
    for (int c = 0; c < 3; ++c)
      palette[i][c] = static_cast<unsigned char>(
          stops[below][c] + (place - below) * (stops[below + 1][c] - stops[below][c]));
  }
  palette.push_back({255, 255, 255});
  palette.push_back({225, 225, 225});
  return palette;
}

ColourBar bar_of(const std::vector<Colour> &palette, const std::string &label,
                 const std::array<double, 2> &range)
{
  ColourBar bar{label, range, {}};
  for (int i = 0; i < n_shades; i += 3)
    bar.colours.push_back(palette[i]);
  return bar;
}

/// The largest of the @p values. The peak at a point source is left out, since it has no bound.
double top_of_scale(std::vector<double> values, const Case &settings)
{
  if (values.empty())
    return 0;
  const auto top =
      values.end() - 1 -
      static_cast<std::ptrdiff_t>(settings.point_sources.points.empty() ? 0 : values.size() / 300);
  std::nth_element(values.begin(), top, values.end());
  return *top;
}

Chart line_picture(const Raster &raster, const Pixels &pixels, const std::string &caption,
                   const std::string &label)
{
  Chart chart{caption, {"x"}, {label}, {{}}};
  const auto [left, right] = raster.ranges[0];
  for (int i = 0; i < raster.size[0]; ++i)
    chart.lines[0].points.push_back(
        {left + (right - left) * (i + 0.5) / raster.size[0], pixels[i].value});
  return chart;
}

/// Calls plot(point) along an arrow with this @p middle and @p extent, in pixels.
template <typename Plot>
void draw_arrow(const SmallVector<2> &middle, const SmallVector<2> &extent, const Plot &plot)
{
  const SmallVector<2> tip = middle + 0.5 * extent;
  const SmallVector<2> across{{-extent[1], extent[0]}};
  for (const SmallVector<2> &stroke :
       {extent, 0.3 * extent + 0.18 * across, 0.3 * extent - 0.18 * across})
    for (int step = 0; step <= 32; ++step)
      plot(tip - step / 32. * stroke);
}
} // namespace

Chart domain_picture(const Raster &raster, const Pixels &pixels, const Case &settings)
{
  const std::size_t width = raster.size[0];
  const auto is_edge = [&](std::size_t i)
  {
    return (i % width > 0 && pixels[i].cell != pixels[i - 1].cell) ||
           (i >= width && pixels[i].cell != pixels[i - width].cell);
  };
  std::size_t n_edges = 0;
  for (std::size_t i = 0; i < pixels.size(); ++i)
    n_edges += is_edge(i) ? 1 : 0;
  const bool shows_cells = 5 * n_edges < 2 * pixels.size();
  std::vector<unsigned char> indices;
  indices.reserve(pixels.size());
  for (std::size_t i = 0; i < pixels.size(); ++i)
    indices.push_back(!pixels[i].is_in_mesh ? 0
                      : pixels[i].is_on_wall
                          ? 5
                          : (pixels[i].in_layer ? 3 : 1) + (shows_cells && is_edge(i) ? 1 : 0));

  Chart chart = frame(raster,
                      "The region in blue, and the layers in sand colour. Dark lines are walls, "
                      "and dots are probes.",
                      settings.dimension);
  chart.image = png_url(indices,
                        {{255, 255, 255},
                         {222, 237, 248},
                         {150, 180, 205},
                         {240, 216, 168},
                         {195, 165, 110},
                         {30, 30, 30}},
                        raster.size);
  if (settings.dimension == 1)
    chart.y = {"", false, {{-1, 1}}};
  for (std::size_t probe = 0; probe < std::min<std::size_t>(settings.output.probes.size(), 100);
       ++probe)
  {
    const std::vector<double> &x = settings.output.probes[probe];
    chart.marks.push_back(
        {settings.output.probes.size() < 16 || probe % 10 == 0 ? std::to_string(probe) : "",
         {{x[0], !settings.equation->has_vertical_axis              ? (x.size() > 1 ? x[1] : 0)
                 : static_cast<int>(x.size()) == settings.dimension ? x.back()
                                                                    : 0}}});
  }
  return chart;
}

FilmFrame field_frame(const Raster &raster, const Pixels &pixels, double time, const Case &settings)
{
  if (settings.dimension == 1)
    return {time, 0, 0,
            chart_html(line_picture(raster, pixels, fmt::format("t = {:.4g}", time),
                                    settings.equation->fields.title))};
  std::vector<double> sizes;
  for (const Raster::Pixel &pixel : pixels)
    if (std::isfinite(pixel.value))
      sizes.push_back(std::abs(pixel.value));
  const double limit = top_of_scale(sizes, settings);
  std::vector<unsigned char> indices;
  indices.reserve(pixels.size());
  for (const Raster::Pixel &pixel : pixels)
  {
    const double part = limit > 0 ? std::clamp(pixel.value / limit, -1., 1.) : 0;
    indices.push_back(!std::isfinite(pixel.value) ? 2 * n_shades + (pixel.is_in_mesh ? 1 : 0)
                                                  : std::lround((part + 1) / 2 * (n_shades - 1)) +
                                                        (pixel.in_layer ? n_shades : 0));
  }
  return {time, 0, limit, png_url(indices, field_palette(), raster.size)};
}

std::string frame_html(const Raster &raster, const FilmFrame &drawn, const Case &settings)
{
  if (settings.dimension == 1)
    return drawn.content;
  const std::string range = drawn.limit > 0
                                ? fmt::format("from -{0:.2g} (blue) to {0:.2g} (red)", drawn.limit)
                                : "is zero";
  Chart chart = frame(
      raster,
      fmt::format("t = {:.4g}: the {} {}.", drawn.time, settings.equation->fields.title, range),
      settings.dimension);
  chart.image = drawn.content;
  if (drawn.limit > 0)
    chart.bar = bar_of(field_palette(), settings.field_name(0), {-drawn.limit, drawn.limit});
  return chart_html(chart);
}

Chart animation(const Raster &raster, const std::vector<FilmFrame> &frames, const Case &settings)
{
  Chart chart = frame(
      raster,
      fmt::format("The {} in the course of the run. The colours of each frame span its own range.",
                  settings.equation->fields.title),
      settings.dimension);
  for (const FilmFrame &drawn : frames)
    chart.stills.push_back(
        {fmt::format("t = {:.4g}, up to {:.2g}", drawn.time, drawn.limit), drawn.content});
  return chart;
}

Chart map_picture(const Raster &raster, const Pixels &pixels, const std::string &caption,
                  const std::string &label, std::optional<double> span, const Case &settings)
{
  Pixels shown = pixels;
  std::vector<double> values;
  for (Raster::Pixel &pixel : shown)
    if (pixel.in_layer)
      pixel.value = NAN;
    else if (std::isfinite(pixel.value))
      values.push_back(pixel.value);
  if (settings.dimension == 1 || values.empty())
    return line_picture(raster, shown, caption, label);
  const double highest = top_of_scale(values, settings);
  const double least = *std::min_element(values.begin(), values.end());
  const double lowest = std::min(span ? std::max(least, highest - *span) : std::min(least, 0.),
                                 highest - 1e-9 * std::abs(highest) - 1e-200);
  std::vector<unsigned char> indices;
  indices.reserve(shown.size());
  for (const Raster::Pixel &pixel : shown)
    indices.push_back(
        std::isfinite(pixel.value)
            ? std::lround(std::clamp((pixel.value - lowest) / (highest - lowest), 0., 1.) *
                          (n_shades - 1))
            : n_shades + (pixel.is_in_mesh ? 1 : 0));
  Chart chart = frame(raster, caption, settings.dimension);
  chart.image = png_url(indices, map_palette(), raster.size);
  chart.bar = bar_of(map_palette(), label, {lowest, highest});
  return chart;
}

Chart velocity_picture(const Raster &raster, const std::vector<Pixels> &components, double time)
{
  const Pixels &pixels = components[0];
  std::vector<double> speeds(pixels.size());
  std::array<double, 2> range{never, 0};
  for (std::size_t i = 0; i < pixels.size(); ++i)
  {
    for (const Pixels &component : components)
      speeds[i] = std::hypot(speeds[i], component[i].value);
    range = {std::fmin(range[0], speeds[i]), std::fmax(range[1], speeds[i])};
  }
  // Rounding must not fill the whole scale.
  const double span = std::max({range[1] - range[0], 1e-6 * range[1], 1e-300});
  std::vector<unsigned char> indices(pixels.size(), 2 * n_shades + 1);
  for (std::size_t i = 0; i < pixels.size(); ++i)
    if (std::isfinite(speeds[i]))
      indices[i] = std::lround((speeds[i] - range[0]) / span * (n_shades - 1)) +
                   (pixels[i].in_layer ? n_shades : 0);

  constexpr int spacing = 20;
  const auto index_at = [&](long x, long y)
  {
    return std::clamp<long>(y, 0, raster.size[1] - 1) * raster.size[0] +
           std::clamp<long>(x, 0, raster.size[0] - 1);
  };
  for (int y = (raster.size[1] % spacing + spacing) / 2; y < raster.size[1]; y += spacing)
    for (int x = spacing / 2; x < raster.size[0]; x += spacing)
      if (const long i = index_at(x, y); speeds[i] > 0.1 * range[1] && std::isfinite(speeds[i]))
        draw_arrow({{1. * x, 1. * y}},
                   0.85 * spacing / range[1] *
                       SmallVector<2>{{components[0][i].value, components[1][i].value}},
                   [&](const SmallVector<2> &point) {
                     indices[index_at(std::lround(point[0]), std::lround(point[1]))] = 2 * n_shades;
                   });

  Chart chart = frame(
      raster,
      fmt::format("t = {:.4g}: the velocity, with the speed from {:.3g} (white) to {:.3g} (green).",
                  time, range[0], range[1]),
      static_cast<int>(components.size()));
  chart.image = png_url(indices, speed_palette(), raster.size);
  if (range[1] >= range[0])
    chart.bar = bar_of(speed_palette(), "speed", {range[0], range[0] + span});
  return chart;
}
} // namespace anechoic
