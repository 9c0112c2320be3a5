#include "setup/waves/field_sample.h"

#include <algorithm>

namespace anechoic
{
double energy_of(const std::vector<WaveSource> &sources)
{
  double total = 0;
  for (const WaveSource &source : sources)
    total += source.energy;
  return total;
}

FieldSample::FieldSample(const std::function<double(const SmallVector<3> &)> &field,
                         const SmallVector<3> &box_lower, const SmallVector<3> &box_upper,
                         double spacing)
    : lower(box_lower), extent(box_upper - box_lower)
{
  while (dim < 3 && extent[dim] > 0)
    ++dim;
  sample(field, spacing);
  for (int zoom = 0; zoom < 3 && is_coarse && largest > 0; ++zoom)
  {
    const double before = cell_volume();
    shrink_to_support();
    sample(field, spacing);
    if (cell_volume() > 0.5 * before)
      break;
  }
}

void FieldSample::sample(const std::function<double(const SmallVector<3> &)> &field, double spacing)
{
  constexpr double most_points = 70'000;
  constexpr double most_in_a_line = 600;
  double wanted = 1;
  for (int d = 0; d < dim; ++d)
    wanted *= std::max(extent[d] / spacing, 1.);
  const double step = spacing * std::max(std::pow(wanted / most_points, 1. / dim), 1.);
  is_coarse = step > spacing;
  for (int d = 0; d < dim; ++d)
  {
    counts[d] = static_cast<int>(std::clamp(extent[d] / step + 0.37, 8., most_in_a_line));
    is_coarse = is_coarse || extent[d] / step > most_in_a_line;
  }
  values.resize(static_cast<std::size_t>(counts[0]) * counts[1] * counts[2]);
  largest = 0;
  for (std::size_t point = 0; point < values.size(); ++point)
  {
    // The box may hold points outside the mesh, where a formula need not be finite.
    const double value = field(position(point));
    values[point] = std::abs(value) < 1e100 ? value : 0;
    if (std::abs(values[point]) > largest)
    {
      largest = std::abs(value);
      peak_position = position(point);
    }
  }
}

void FieldSample::shrink_to_support()
{
  std::array<int, 3> first = counts;
  std::array<int, 3> end{};
  for (std::size_t point = 0; point < values.size(); ++point)
    for (int d = 0; d < dim && std::abs(values[point]) >= 1e-8 * largest; ++d)
    {
      first[d] = std::min(first[d], std::max(indices(point)[d] - 1, 0));
      end[d] = std::max(end[d], std::min(indices(point)[d] + 2, counts[d]));
    }
  for (int d = 0; d < dim; ++d)
  {
    lower[d] += extent[d] * first[d] / counts[d];
    extent[d] *= 1. * (end[d] - first[d]) / counts[d];
  }
}

std::array<int, 3> FieldSample::indices(std::size_t point) const
{
  const auto i = static_cast<int>(point);
  return {i % counts[0], i / counts[0] % counts[1], i / counts[0] / counts[1]};
}

SmallVector<3> FieldSample::position(std::size_t point) const
{
  SmallVector<3> x = lower;
  for (int d = 0; d < dim; ++d)
    x[d] += extent[d] * (indices(point)[d] + 0.5) / counts[d];
  return x;
}

double FieldSample::cell_volume() const
{
  double volume = 1;
  for (int d = 0; d < dim; ++d)
    volume *= extent[d] / counts[d];
  return volume;
}

std::vector<std::pair<SmallVector<3>, double>> FieldSample::maxima(std::size_t most) const
{
  std::vector<std::pair<SmallVector<3>, double>> found;
  for (std::size_t point = 0; point < values.size(); ++point)
  {
    bool is_highest = values[point] > 0;
    std::size_t stride = 1;
    for (int d = 0; d < dim && is_highest; stride *= counts[d++])
      is_highest = (indices(point)[d] == 0 || values[point - stride] < values[point]) &&
                   (indices(point)[d] + 1 == counts[d] || values[point + stride] <= values[point]);
    if (is_highest)
      found.emplace_back(position(point), values[point]);
  }
  std::stable_sort(found.begin(), found.end(),
                   [](const auto &a, const auto &b) { return a.second > b.second; });
  found.resize(std::min(found.size(), most));
  return found;
}

std::vector<WaveSource> FieldSample::sources() const
{
  const int lumps = dim == 3 ? 5 : 11;
  std::map<std::array<int, 3>, WaveSource> sums;
  for (std::size_t point = 0; point < values.size(); ++point)
  {
    if (!(std::abs(values[point]) > 1e-7 * largest))
      continue;
    std::array<int, 3> lump = indices(point);
    for (int d = 0; d < dim; ++d)
      lump[d] =
          static_cast<int>(std::lround((2 * lump[d] + 1. - counts[d]) * lumps / (2 * counts[d])));
    WaveSource &sum = sums[lump];
    const double weight = std::pow(values[point] / largest, 2);
    sum.energy += weight;
    sum.position += weight * position(point);
  }
  std::vector<WaveSource> result;
  result.reserve(sums.size());
  for (const auto &[lump, sum] : sums)
    result.push_back(
        {(1 / sum.energy) * sum.position, sum.energy * largest * largest * cell_volume()});
  return result;
}

bool FieldSample::analyse(double wave_speed, const std::function<void(double, double)> &add) const
{
  std::vector<double> modes = values;
  cosine_transform(modes, counts);
  double total = 0;
  double at_limit = 0;
  for (std::size_t mode = 0; mode < modes.size(); ++mode)
  {
    const double energy = modes[mode] * modes[mode] * cell_volume();
    SmallVector<3> cycles;
    bool is_at_limit = false;
    for (int d = 0; d < dim; ++d)
    {
      cycles[d] = indices(mode)[d] / (2 * extent[d]);
      is_at_limit = is_at_limit || 5 * indices(mode)[d] > 4 * counts[d];
    }
    total += energy;
    at_limit += is_at_limit ? energy : 0;
    if (mode > 0)
      add(wave_speed * norm(cycles), energy);
  }

  // The mean stands for all waves that are too long for the grid to tell apart.
  double frequency =
      wave_speed / (4 * std::pow(cell_volume() * static_cast<double>(modes.size()), 1. / dim));
  double rest = modes[0] * modes[0] * cell_volume();
  for (int bin = 0; bin < 40; ++bin, frequency /= 1.3)
  {
    add(frequency, rest * (1 - std::pow(1.3, -dim)));
    rest *= std::pow(1.3, -dim);
  }
  return !is_coarse || at_limit <= 1e-6 * total;
}
} // namespace anechoic
