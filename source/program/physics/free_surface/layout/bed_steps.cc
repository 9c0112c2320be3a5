#include "physics/free_surface/layout/bed_steps.h"

namespace anechoic::wave_tank
{
namespace
{
/// A face counts as vertical if it is this many times as high as it is long, as in a table.
constexpr double vertical_slope = 20;

/// A step of less than this share of the depth may stay a ramp.
constexpr double least_step = 0.01;

std::vector<BedStep> steps_along(const std::function<double(double)> &depth, double lower,
                                 double upper)
{
  constexpr int n_samples = 4000;
  const double spacing = (upper - lower) / n_samples;
  const auto within = [&](double x) { return depth(std::clamp(x, lower, upper)); };
  std::vector<BedStep> steps;
  for (int i = 0; i < n_samples; ++i)
  {
    double from = lower + i * spacing;
    double to = lower + (i + 1) * spacing;
    const double rise = std::abs(within(to) - within(from));
    if (rise < least_step * within(from))
      continue;
    for (int halving = 0; halving < 40; ++halving)
    {
      const double middle = (from + to) / 2;
      const double there = within(middle);
      (std::abs(there - within(from)) > std::abs(within(to) - there) ? to : from) = middle;
    }
    const bool is_jump = std::abs(within(to) - within(from)) > least_step * within(from);
    const double margin = is_jump ? 1e-6 * spacing : rise / vertical_slope;
    const double before = within(from - margin);
    const double behind = within(from + margin);
    const double wider = std::abs(within(from + 2 * margin) - within(from - 2 * margin));
    const bool is_vertical = std::abs(behind - before) > 0.9 * std::max(wider, is_jump ? 0 : rise);
    const double last = steps.empty() ? lower : steps.back().position + steps.back().margin;
    if (is_vertical && from - 2 * margin > last && from + 2 * margin < upper)
      steps.push_back({from, margin, behind > before, std::min(before, behind)});
  }
  return steps;
}

/// Returns nothing if the steps along @p axis differ across the tank.
std::optional<std::vector<BedStep>> spanning_steps(const DepthFunction &depth, const Site &lower,
                                                   const Site &upper, int axis, int n_lines)
{
  std::vector<BedStep> steps;
  for (int line = 0; line < n_lines; ++line)
  {
    Site x = lower + ((line + 0.5) / n_lines) * (upper - lower);
    const std::vector<BedStep> found = steps_along(
        [&](double along)
        {
          x[axis] = along;
          return depth(x);
        },
        lower[axis], upper[axis]);
    const auto is_same = [](const BedStep &a, const BedStep &b)
    { return std::abs(a.position - b.position) < a.margin && a.descends == b.descends; };
    if (line == 0)
      steps = found;
    else if (!std::equal(steps.begin(), steps.end(), found.begin(), found.end(), is_same))
      return std::nullopt;
  }
  return steps;
}
} // namespace

Terraces Terraces::of_bed(const DepthFunction &depth, const Site &lower, const Site &upper,
                          int n_axes)
{
  Terraces terraces;
  for (int axis = 0; axis < n_axes; ++axis)
  {
    const auto steps = spanning_steps(depth, lower, upper, axis, n_axes == 1 ? 1 : 25);
    if (!steps || (!steps->empty() && !terraces.steps.empty()))
      return {};
    if (!steps->empty())
    {
      terraces.axis = axis;
      terraces.steps = *steps;
    }
  }
  for (const BedStep &step : terraces.steps)
    terraces.storeys.push_back(terraces.storeys.back() + (step.descends ? 1 : -1));
  const int fewest = *std::min_element(terraces.storeys.begin(), terraces.storeys.end());
  for (int &count : terraces.storeys)
    count += 1 - fewest;
  return terraces;
}

std::size_t Terraces::terrace_at(const Site &x) const
{
  return std::count_if(steps.begin(), steps.end(),
                       [&](const BedStep &step) { return step.position < x[axis]; });
}

Site Terraces::onto(std::size_t terrace, Site x) const
{
  if (terrace > 0)
    x[axis] = std::max(x[axis], steps[terrace - 1].position + steps[terrace - 1].margin);
  if (terrace < steps.size())
    x[axis] = std::min(x[axis], steps[terrace].position - steps[terrace].margin);
  return x;
}

double Terraces::floor_depth(int storey, const Site &x, std::size_t terrace, double ceiling,
                             const DepthFunction &depth) const
{
  const double bed = depth(onto(terrace, x));
  if (storey == 0 || storey == storeys[terrace])
    return storey == 0 ? ceiling : bed;
  // At a step, the storeys of its shallow side are equally high.
  const auto share_at = [&](std::size_t step)
  {
    Site edge = x;
    edge[axis] = steps[step].position;
    const std::size_t shallow = steps[step].descends ? step : step + 1;
    return 1. * storey / storeys[shallow] * (depth(onto(shallow, edge)) - ceiling) /
           (depth(onto(terrace, edge)) - ceiling);
  };
  const std::size_t first = std::max<std::size_t>(terrace, 1) - 1;
  const std::size_t last = std::min(terrace, steps.size() - 1);
  const double along = first == last ? 0
                                     : (x[axis] - steps[first].position) /
                                           (steps[last].position - steps[first].position);
  return ceiling + (bed - ceiling) * ((1 - along) * share_at(first) + along * share_at(last));
}

std::vector<double> Terraces::graded_lines(double lower, double upper, double size,
                                           bool crowds) const
{
  // The flow is singular at the edge of a step, and its near field is as wide as the water is deep.
  const auto size_at = [&](double x)
  {
    double least = size;
    for (const BedStep &step : steps)
      least = std::min(least, step.shallow_depth / 8 + 0.7 * std::abs(x - step.position));
    return crowds ? least : size;
  };
  std::vector<double> lines{lower};
  for (std::size_t terrace = 0; terrace <= steps.size(); ++terrace)
  {
    const double end = terrace < steps.size() ? steps[terrace].position : upper;
    constexpr double parts_of_cell = 50;
    std::vector<double> path{lines.back()};
    while (path.back() < end)
      path.push_back(path.back() + size_at(path.back()) / parts_of_cell);
    const double n_parts =
        static_cast<double>(path.size() - 1) - (path.back() - end) / (path.back() - path.end()[-2]);
    const int n_cells = static_cast<int>(std::max(std::ceil(n_parts / parts_of_cell - 0.25), 1.));
    for (int i = 1; i < n_cells; ++i)
    {
      const double place = n_parts * i / n_cells;
      const auto part = static_cast<std::size_t>(place);
      lines.push_back(path[part] + (place - std::floor(place)) * (path[part + 1] - path[part]));
    }
    lines.push_back(end);
  }
  return lines;
}
} // namespace anechoic::wave_tank
