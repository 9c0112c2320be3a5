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
    indices.push_back(!pixels[i].is_in_mesh
                          ? 0
                          : (pixels[i].in_layer ? 3 : 1) + (shows_cells && is_edge(i) ? 1 : 0));

  Chart chart = frame(raster, "The region in blue, and the layers in sand colour. Dots are probes.",
                      settings.dimension);
  chart.image =
      png_url(indices,
              {{255, 255, 255}, {222, 237, 248}, {150, 180, 205}, {240, 216, 168}, {195, 165, 110}},
              raster.size);
  if (settings.dimension == 1)
    chart.y = {"", false, {{-1, 1}}};
  for (std::size_t probe = 0; probe < std::min<std::size_t>(settings.output.probes.size(), 100);
       ++probe)
  {
    const std::vector<double> &x = settings.output.probes[probe];
    chart.marks.push_back({std::to_string(probe),
                           {{x[0], !settings.equation->has_vertical_axis ? (x.size() > 1 ? x[1] : 0)
                                   : static_cast<int>(x.size()) == settings.dimension ? x.back()
                                                                                      : 0}}});
  }
  return chart;
}

Chart field_picture(const Raster &raster, const Pixels &pixels, double time, const Case &settings)
{
  const std::string &name = settings.equation->fields.title;
  if (settings.dimension == 1)
  {
    Chart chart{fmt::format("t = {:.4g}", time), {"x"}, {name}, {{}}};
    const auto [left, right] = raster.ranges[0];
    for (std::size_t i = 0; i < pixels.size(); ++i)
      chart.lines[0].points.push_back(
          {left + (right - left) * (static_cast<double>(i) + 0.5) / raster.size[0],
           pixels[i].value});
    return chart;
  }
  double limit = 0;
  for (const Raster::Pixel &pixel : pixels)
    limit = std::fmax(limit, std::abs(pixel.value));
  std::vector<unsigned char> indices;
  indices.reserve(pixels.size());
  for (const Raster::Pixel &pixel : pixels)
  {
    const double part = limit > 0 ? pixel.value / limit : 0 * pixel.value;
    indices.push_back(!std::isfinite(part) ? 2 * n_shades + (pixel.is_in_mesh ? 1 : 0)
                                           : std::lround((part + 1) / 2 * (n_shades - 1)) +
                                                 (pixel.in_layer ? n_shades : 0));
  }
  const std::string range =
      limit > 0 ? fmt::format("from -{0:.2g} (blue) to {0:.2g} (red)", limit) : "is zero";
  Chart chart =
      frame(raster, fmt::format("t = {:.4g}: the {} {}.", time, name, range), settings.dimension);
  chart.image = png_url(indices, field_palette(), raster.size);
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
  return chart;
}
} // namespace anechoic
