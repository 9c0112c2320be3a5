#include "output/report/raster.h"

#include "support/tensor_grid.h"

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
/// The place in pixels, the distance from the plane, and the weights of the corners of a simplex.
using Vertex = SmallVector<7>;

/// For each pixel: how many cells cover it, the sums of their marks, and the nodes that it reads.
class Canvas
{
public:
  enum Channel
  {
    count,
    layer,
    wall,
    cell,
    n_channels
  };

  explicit Canvas(std::array<int, 2> pixels)
      : sums(static_cast<std::size_t>(n_channels) * pixels[0] * pixels[1]), size(pixels)
  {
  }

  void begin_cell(bool is_layer, double mark, std::size_t first_of_cell)
  {
    first_node = first_of_cell;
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

  void mark_wall(const SmallVector<3> &a, const SmallVector<3> &b)
  {
    const int n_steps = 1 + static_cast<int>(norm(b - a));
    for (int step = 0; step <= n_steps; ++step)
    {
      const SmallVector<3> x = a + (1. * step / n_steps) * (b - a);
      const auto pixel = [&](int axis)
      { return std::clamp(static_cast<int>(x[axis] + 1e-6), 0, size[axis] - 1); };
      sums[n_channels * (static_cast<std::size_t>(pixel(1)) * size[0] + pixel(0)) + wall] = 1;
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
  std::vector<Raster::Tap> taps;
  std::array<int, 4> corner_nodes{}; ///< Of the simplex that is being drawn, within its cell.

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
    for (int k = 0; k < 4; ++k)
      if (vertex[3 + k] != 0)
        taps.push_back({static_cast<std::uint32_t>(j * size[0] + i),
                        static_cast<float>(vertex[3 + k]), first_node + corner_nodes[k]});
    pixel[layer] += in_layer ? 1 : 0;
    pixel[cell] += cell_mark;
  }

  std::array<int, 2> size;
  bool in_layer = false;
  double cell_mark = 0;
  std::size_t first_node = 0;
};

/// Between its nodes, a cell is taken to be linear.
void draw_cell(Canvas &canvas, const std::vector<SmallVector<3>> &places, int n, int dim)
{
  for (int node = 0; node < static_cast<int>(places.size()); ++node)
  {
    bool is_last = false;
    for (int d = 0; d < dim; ++d)
      is_last = is_last || grid_index(node, d, n) == n - 1;
    if (is_last)
      continue;
    const auto simplex = [&](const std::array<int, 4> &offsets)
    {
      std::array<Vertex, 4> corners;
      for (int k = 0; k <= dim; ++k)
      {
        canvas.corner_nodes[k] = node + offsets[k];
        std::copy_n(places[node + offsets[k]].entries.begin(), 3, corners[k].entries.begin());
        corners[k][3 + k] = 1;
      }
      return corners;
    };
    if (dim == 1)
      canvas.line(simplex({0, 1})[0], simplex({0, 1})[1]);
    for (int i = 0; i < 2 && dim == 2; ++i)
    {
      const std::array<Vertex, 4> corners = simplex({0, i == 0 ? 1 : n, n + 1});
      canvas.triangle(corners[0], corners[1], corners[2]);
    }
    if (dim == 3)
    {
      std::array steps{1, n, n * n};
      do
        canvas.section(simplex({0, steps[0], steps[0] + steps[1], 1 + n + n * n}));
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
  find_taps(solver, settings);
}

void Raster::find_taps(const Solver &solver, const Case &settings)
{
  Canvas canvas(size);
  std::vector<SmallVector<3>> places;
  std::size_t n_nodes = 0;
  double mark = 0.37 * communicator.rank();
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        const std::size_t first_node = std::exchange(n_nodes, n_nodes + cell.points.size());
        const auto is_before = [&](const SmallVector<3> &x) { return x[depth_axis] < depth; };
        if (dim == 3 && (std::all_of(cell.points.begin(), cell.points.end(), is_before) ||
                         std::none_of(cell.points.begin(), cell.points.end(), is_before)))
          return;
        places.resize(cell.points.size());
        for (std::size_t node = 0; node < places.size(); ++node)
        {
          for (int a = 0; a < std::min(dim, 2); ++a)
            places[node][a] = (cell.points[node][axes[a]] - ranges[a][0]) *
                              (size[a] / (ranges[a][1] - ranges[a][0]));
          places[node][2] = cell.points[node][depth_axis] - depth;
        }
        canvas.begin_cell(cell.in_layer, ++mark, first_node);
        const int n = cell.nodes_per_direction;
        draw_cell(canvas, places, n, dim);
        for (int face = 0; face < 4 && dim == 2; ++face)
          if (const int index = cell.boundaries[face]; index >= 0 &&
                                                       settings.boundaries[index].is_wall() &&
                                                       !settings.boundaries[index].is_axis)
            for (int i = 0; i + 1 < n; ++i)
              canvas.mark_wall(places[face_node(face, i, n)], places[face_node(face, i + 1, n)]);
      });

  const std::vector<double> sums = communicator.sum(std::move(canvas.sums));
  blank.resize(sums.size() / Canvas::n_channels);
  for (std::size_t i = 0; i < blank.size(); ++i)
    if (const double *const sum = &sums[i * Canvas::n_channels]; sum[Canvas::count] > 0)
      blank[i] = {NAN, true, 2 * sum[Canvas::layer] > sum[Canvas::count], sum[Canvas::wall] > 0,
                  sum[Canvas::cell] / sum[Canvas::count]};
  taps = std::move(canvas.taps);
  for (Tap &tap : taps)
    tap.weight /=
        static_cast<float>(sums[std::size_t{tap.pixel} * Canvas::n_channels + Canvas::count]);
}

std::vector<Raster::Pixel> Raster::draw(const std::vector<double> &values) const
{
  std::vector<double> sums(blank.size());
  for (const auto &[pixel, weight, node] : taps)
    sums[pixel] += weight * values[node];
  sums = communicator.sum(std::move(sums));
  std::vector<Pixel> pixels = blank;
  for (std::size_t i = 0; i < pixels.size(); ++i)
    pixels[i].value = pixels[i].is_in_mesh ? sums[i] : NAN;
  return pixels;
}

std::vector<Raster::Pixel> Raster::draw(const Solver &solver, std::optional<int> component) const
{
  std::vector<double> values;
  std::vector<double> water;
  if (!component && !has_air)
    solver.read_scalars(values);
  else
    solver.visit_cells(
        [&](const CellFields &cell)
        {
          for (std::size_t node = 0; node < cell.points.size(); ++node)
            values.push_back(component ? cell.velocity[node][*component] : cell.scalar[node]);
          if (has_air)
            water.insert(water.end(), cell.extras[0].begin(), cell.extras[0].end());
        });
  std::vector<Pixel> pixels = draw(values);
  if (!has_air)
    return pixels;
  const std::vector<Pixel> fractions = draw(water);
  for (std::size_t i = 0; i < pixels.size(); ++i)
    pixels[i].value = fractions[i].value > 0.5 ? pixels[i].value : NAN;
  return pixels;
}
} // namespace anechoic
