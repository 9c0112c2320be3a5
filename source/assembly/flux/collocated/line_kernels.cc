#include "line_kernels.h"

#include <algorithm>
#include <utility>

namespace anechoic::collocated
{
namespace
{
template <std::size_t size>
std::array<double, size> local_copy(const double *entries)
{
  std::array<double, size> copy;
  std::copy_n(entries, size, copy.begin());
  return copy;
}

template <int n, int stride>
inline Lanes row_times_line(const double *row, const Lanes *line)
{
  Lanes sum = row[0] * line[0];
  for (int j = 1; j < n; ++j)
    sum += row[j] * line[j * stride];
  return sum;
}

template <int n, int stride>
void transform_lines(const double *matrix, std::size_t n_blocks, Lanes *__restrict values)
{
  const auto entries = local_copy<n * n>(matrix);
  for (std::size_t block = 0; block < n_blocks; ++block, values += n * stride)
    for (int k = 0; k < stride; ++k)
    {
      std::array<Lanes, n> line;
      for (int j = 0; j < n; ++j)
        line[j] = values[j * stride + k];
      for (int i = 0; i < n; ++i)
        values[i * stride + k] = row_times_line<n, 1>(&entries[i * n], line.data());
    }
}

template <int n, int stride>
void differentiate_lines(const LineMatrices &line, std::size_t n_blocks,
                         const Lanes *__restrict flux, const Lanes *__restrict penalty,
                         Lanes *__restrict residual, Lanes *__restrict lower,
                         Lanes *__restrict upper)
{
  const auto slopes = local_copy<n * n>(line.weak_slopes.data());
  const auto first = local_copy<n>(line.ends[0].data());
  const auto last = local_copy<n>(line.ends[1].data());
  for (std::size_t block = 0; block < n_blocks; ++block)
    for (int k = 0; k < stride; ++k)
    {
      const std::size_t start = block * n * stride + k;
      for (int i = 0; i < n; ++i)
        residual[start + i * stride] += row_times_line<n, stride>(&slopes[i * n], flux + start);
      lower[block * stride + k] = -0.5 * row_times_line<n, stride>(first.data(), flux + start);
      upper[block * stride + k] = 0.5 * row_times_line<n, stride>(last.data(), flux + start);
    }
  for (std::size_t block = 0; block < n_blocks && penalty != nullptr; ++block)
    for (int k = 0; k < stride; ++k)
    {
      const std::size_t start = block * n * stride + k;
      lower[block * stride + k] += 0.5 * row_times_line<n, stride>(first.data(), penalty + start);
      upper[block * stride + k] += 0.5 * row_times_line<n, stride>(last.data(), penalty + start);
    }
}

template <int n, int stride>
void lift_lines(const LineMatrices &line, std::size_t n_blocks, const Lanes *__restrict lower,
                const Lanes *__restrict upper, Lanes *__restrict residual)
{
  const auto first = local_copy<n>(line.ends[0].data());
  const auto last = local_copy<n>(line.ends[1].data());
  for (std::size_t block = 0; block < n_blocks; ++block)
    for (int i = 0; i < n; ++i)
      for (int k = 0; k < stride; ++k)
        residual[(block * n + i) * stride + k] -=
            first[i] * lower[block * stride + k] + last[i] * upper[block * stride + k];
}

template <int n, int stride>
void choose(LineKernels &kernels)
{
  kernels.transform = transform_lines<n, stride>;
  kernels.differentiate = differentiate_lines<n, stride>;
  kernels.lift = lift_lines<n, stride>;
}

template <int... degrees>
void choose(LineKernels &kernels, unsigned int n_nodes, unsigned int axis,
            std::integer_sequence<int, degrees...>)
{
  using Choice = std::array<void (*)(LineKernels &), 3>;
  const std::array choices{Choice{choose<degrees + 1, 1>, choose<degrees + 1, degrees + 1>,
                                  choose<degrees + 1, (degrees + 1) * (degrees + 1)>}...};
  choices.at(n_nodes - 1).at(axis)(kernels);
}
} // namespace

LineKernels::LineKernels(unsigned int n_nodes, unsigned int axis)
{
  choose(*this, n_nodes, axis, std::make_integer_sequence<int, most_line_nodes>());
}
} // namespace anechoic::collocated
