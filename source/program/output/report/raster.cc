#include "output/report/raster.h"

#include "support/tensor_grid.h"

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
/// The place in pixels, the distance from the plane, the field, and the water fraction.
using Vertex = SmallVector<5>;

/// For each pixel: how many cells cover it, and the sums of what they hold there.
class Canvas
{
public:
  enum Channel
  {
    count,
    value,
    water,
    layer,
    cell,
    n_channels
  };

  explicit Canvas(std::array<int, 2> pixels)
      : sums(static_cast<std::size_t>(n_channels) * pixels[0] * pixels[1]), size(pixels)
  {
  }

  void begin_cell(bool is_layer, double mark)
  {
    in_layer = is_layer;
    cell_mark = mark;
  }

  void line(Vertex a, Vertex b)
  {
    if (a[0] > b[0])
      std::swap(a, b);
    for (int i = first(a[0]); i < end(b[0], 0); ++i)
      plot(i, 0, a + ((i + 0.5 - a[0]) / (b[0] - a[0])) * (b - a));
  }

  void triangle(const Vertex &a, const Vertex &b, const Vertex &c)
  {
    const auto area = [](const Vertex &p, const Vertex &q, double x, double y)
    { return (q[0] - p[0]) * (y - p[1]) - (q[1] - p[1]) * (x - p[0]); };
    const double whole = area(a, b, c[0], c[1]);
    const auto [left, right] = std::minmax({a[0], b[0], c[0]});
    const auto [low, high] = std::minmax({a[1], b[1], c[1]});
    for (int j = first(low); j < end(high, 1) && whole != 0; ++j)
      for (int i = first(left); i < end(right, 0); ++i)
      {
        const double to_a = area(b, c, i + 0.5, j + 0.5) / whole;
        const double to_b = area(c, a, i + 0.5, j + 0.5) / whole;
        if (std::min({to_a, to_b, 1 - to_a - to_b}) > -1e-9)
          plot(i, j, to_a * a + to_b * b + (1 - to_a - to_b) * c);
      }
  }

  /// Where the plane cuts a tetrahedron.
  void section(std::array<Vertex, 4> corners)
  {
    const auto n_before =
        std::partition(corners.begin(), corners.end(), [](const Vertex &v) { return v[2] < 0; }) -
        corners.begin();
    std::array<Vertex, 4> cuts;
    int n_cuts = 0;
    for (int i = 0; i < n_before; ++i)
      for (auto j = n_before; j < 4; ++j)
        cuts[n_cuts++] = corners[i] + (corners[i][2] / (corners[i][2] - corners[j][2])) *
                                          (corners[j] - corners[i]);
    for (int i = 0; i + 2 < n_cuts; ++i)
      triangle(cuts[i], cuts[i + 1], cuts[i + 2]);
  }

  std::vector<double> sums;

private:
  static int first(double place) { return std::max(static_cast<int>(std::ceil(place - 0.5)), 0); }
  int end(double place, int axis) const
  {
    return std::min(static_cast<int>(std::lround(place)), size[axis]);
  }

  void plot(int i, int j, const Vertex &vertex)
  {
    double *const pixel = &sums[n_channels * (static_cast<std::size_t>(j) * size[0] + i)];
    pixel[count] += 1;
    pixel[value] += vertex[3];
    pixel[water] += vertex[4];
    pixel[layer] += in_layer ? 1 : 0;
    pixel[cell] += cell_mark;
  }

  std::array<int, 2> size;
  bool in_layer = false;
  double cell_mark = 0;
};

/// Between its nodes, a cell is taken to be linear.
void draw_cell(Canvas &canvas, const std::vector<Vertex> &vertices, int n, int dim)
{
  for (int node = 0; node < static_cast<int>(vertices.size()); ++node)
  {
    bool is_last = false;
    for (int d = 0; d < dim; ++d)
      is_last = is_last || grid_index(node, d, n) == n - 1;
    if (is_last)
      continue;
    const Vertex *const v = &vertices[node];
    if (dim == 1)
      canvas.line(v[0], v[1]);
    for (int i = 0; i < 2 && dim == 2; ++i)
      canvas.triangle(v[0], v[i == 0 ? 1 : n], v[n + 1]);
    if (dim == 3)
    {
      std::array steps{1, n, n * n};
      do
        canvas.section({v[0], v[steps[0]], v[steps[0] + steps[1]], v[1 + n + n * n]});
      while (std::next_permutation(steps.begin(), steps.end()));
    }
  }
}
} // namespace

Raster::Raster(const Solver &solver, const Case &settings, const Communicator &ranks)
    : communicator(ranks), dim(settings.dimension), has_air(settings.equation->has_vertical_axis)
{
  if (has_air && dim == 3)
    std::swap(axes[1], depth_axis);
  // The least of each coordinate and of its negative; then the same outside the layers.
  std::vector<double> least(12, never);
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        for (const SmallVector<3> &x : cell.points)
          for (int i = 0; i < (cell.in_layer ? 6 : 12); ++i)
            least[i] = std::min(least[i], i % 2 == 0 ? x[i / 2 % 3] : -x[i / 2 % 3]);
      });
  least = communicator.min(least);
  for (int a = 0; a < 2; ++a)
    ranges[a] = {least[2 * axes[a]], -least[2 * axes[a] + 1]};
  const double *const across = &least[(least[6] == never ? 0 : 6) + 2 * depth_axis];
  // Just off the middle, where faces often lie.
  depth = across[0] - (across[0] + across[1]) * (0.5 + 1e-7);

  const double aspect =
      dim == 1
          ? 8
          : std::clamp((ranges[0][1] - ranges[0][0]) / (ranges[1][1] - ranges[1][0]), 0.25, 6.);
  size[0] = aspect > 2.5 ? 860 : static_cast<int>(std::min(380., 440 * aspect));
  size[1] = dim == 1 ? 1 : static_cast<int>(size[0] / aspect);
}

std::vector<Raster::Pixel> Raster::draw(const Solver &solver, std::optional<int> component) const
{
  Canvas canvas(size);
  std::vector<Vertex> vertices;
  double mark = 0.37 * communicator.rank();
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        const auto is_before = [&](const SmallVector<3> &x) { return x[depth_axis] < depth; };
        if (dim == 3 && (std::all_of(cell.points.begin(), cell.points.end(), is_before) ||
                         std::none_of(cell.points.begin(), cell.points.end(), is_before)))
          return;
        vertices.resize(cell.points.size());
        for (std::size_t node = 0; node < vertices.size(); ++node)
        {
          for (int a = 0; a < std::min(dim, 2); ++a)
            vertices[node][a] = (cell.points[node][axes[a]] - ranges[a][0]) *
                                (size[a] / (ranges[a][1] - ranges[a][0]));
          vertices[node][2] = cell.points[node][depth_axis] - depth;
          vertices[node][3] = component ? cell.velocity[node][*component] : cell.scalar[node];
          vertices[node][4] = has_air ? cell.extras[0][node] : 1;
        }
        canvas.begin_cell(cell.in_layer, ++mark);
        draw_cell(canvas, vertices, cell.nodes_per_direction, dim);
      });

  const std::vector<double> sums = communicator.sum(std::move(canvas.sums));
  std::vector<Pixel> pixels(sums.size() / Canvas::n_channels);
  for (std::size_t i = 0; i < pixels.size(); ++i)
    if (const double *const sum = &sums[i * Canvas::n_channels]; sum[Canvas::count] > 0)
    {
      const auto mean = [&](int channel) { return sum[channel] / sum[Canvas::count]; };
      pixels[i] = {mean(Canvas::water) > 0.5 ? mean(Canvas::value) : NAN, true,
                   mean(Canvas::layer) > 0.5, mean(Canvas::cell)};
    }
  return pixels;
}
} // namespace anechoic
