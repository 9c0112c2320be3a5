#include <anechoic/sbp/sbp_operator.h>

#include "finite_difference_tables.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

namespace anechoic
{
namespace
{
template <int reach>
void add_stencil(const double *stencil, double factor, const double *__restrict values,
                 double *__restrict result, std::size_t first, std::size_t last, std::size_t stride)
{
  std::array<double, reach> weights{};
  for (int k = 0; k < reach; ++k)
    weights[k] = factor * stencil[k];
  for (std::size_t i = first; i < last; ++i)
    for (int k = 0; k < reach; ++k)
      result[i] += weights[k] * (values[i + (k + 1) * stride] - values[i - (k + 1) * stride]);
}

/// Of Lagrange polynomial @p j on the nodes 0 to @p last, at node @p i.
double lagrange_slope(int last, int i, int j)
{
  double slope = i == j ? 0 : 1. / (j - i);
  for (int k = 0; k <= last; ++k)
    if (k != i && i == j)
      slope += 1. / (i - k);
    else if (k != i && k != j)
      slope *= static_cast<double>(i - k) / (j - k);
  return slope;
}

void add_mirror_images(std::vector<MatrixEntry> &rows, int last)
{
  for (std::size_t k = 0, count = rows.size(); k < count; ++k)
    rows.push_back({last - rows[k].row, last - rows[k].column, -rows[k].value});
}
} // namespace

int SbpOperator::least_intervals(int order)
{
  return 2 * static_cast<int>(finite_difference_table(order).weights.size()) - 1;
}

SbpOperator SbpOperator::uniform_grid(int order, int n_nodes, int n_intervals, double start,
                                      double end)
{
  if (!(end > start))
    throw std::invalid_argument("The end of an SbpOperator must be greater than its start.");
  SbpOperator result;
  result.stencil = finite_difference_table(order).stencil;
  result.line_length = end - start;
  result.norm.assign(n_nodes, (end - start) / n_intervals);
  for (int i = 0; i < n_nodes; ++i)
    result.positions.push_back(start + (end - start) * i / n_intervals);
  return result;
}

void SbpOperator::close(int n_rows, std::vector<MatrixEntry> rows)
{
  n_end_rows = n_rows;
  entries = rows;
  for (MatrixEntry &entry : rows)
    entry.value /= norm[entry.row];
  end_rows = std::move(rows);
  for (int i = n_rows; i < size() - n_rows; ++i)
    for (int k = 1; k <= static_cast<int>(stencil.size()); ++k)
      entries.insert(entries.end(), {{i, i + k, stencil[k - 1]}, {i, i - k, -stencil[k - 1]}});
}

SbpOperator SbpOperator::finite_difference(int order, int n_intervals, double start, double end)
{
  if (n_intervals < least_intervals(order))
    throw std::invalid_argument("Finite differences of order " + std::to_string(order) + " need " +
                                std::to_string(least_intervals(order)) + " intervals or more.");
  const FiniteDifferenceTable table = finite_difference_table(order);
  SbpOperator result = uniform_grid(order, n_intervals + 1, n_intervals, start, end);
  const auto n_rows = static_cast<int>(table.weights.size());
  std::vector<MatrixEntry> rows{{0, 0, -0.5}};
  for (int i = 0; i < n_rows; ++i)
  {
    result.norm[n_intervals - i] = result.norm[i] *= table.weights[i] / table.weight_denominator;
    for (int j = i + 1; j < n_rows; ++j)
    {
      const double value = table.corner[i][j - i - 1] / table.corner_denominator;
      rows.insert(rows.end(), {{i, j, value}, {j, i, -value}});
    }
    for (int j = n_rows; j <= i + order / 2; ++j)
      rows.push_back({i, j, table.stencil[j - i - 1]});
  }
  add_mirror_images(rows, n_intervals);
  result.close(n_rows, rows);
  return result;
}

SbpOperator SbpOperator::periodic_finite_difference(int order, int n_intervals, double start,
                                                    double end)
{
  if (n_intervals < order)
    throw std::invalid_argument(
        "Periodic finite differences need at least as many intervals as their order.");
  SbpOperator result = uniform_grid(order, n_intervals, n_intervals, start, end);
  result.is_periodic = true;
  std::vector<MatrixEntry> rows;
  for (int i = -order / 2; i < order / 2; ++i)
    for (int k = 1; k <= order / 2; ++k)
      for (const int sign : {-1, 1})
        rows.push_back({(i + n_intervals) % n_intervals, (i + sign * k + n_intervals) % n_intervals,
                        sign * result.stencil[k - 1]});
  result.close(order / 2, rows);
  return result;
}

SbpOperator SbpOperator::with_joined_ends() const
{
  if (is_periodic)
    throw std::invalid_argument("This SbpOperator is periodic already, so it has no ends to join.");
  SbpOperator result = *this;
  result.is_periodic = true;
  const int last = size() - 1;
  for (const MatrixEntry &entry :
       {MatrixEntry{0, 0, 0.5}, {0, last, -0.5}, {last, last, -0.5}, {last, 0, 0.5}})
  {
    result.entries.push_back(entry);
    result.end_rows.push_back({entry.row, entry.column, entry.value / norm[entry.row]});
  }
  return result;
}

SbpOperator SbpOperator::with_uniform_order() const
{
  const auto reach = static_cast<int>(stencil.size());
  if (is_periodic || reach == 0 || size() <= 2 * reach)
    throw std::invalid_argument("with_uniform_order() needs non-periodic finite differences, with "
                                "more nodes than their order.");
  const double spacing = line_length / (size() - 1);
  std::vector<MatrixEntry> rows;
  for (int i = 0; i < n_end_rows; ++i)
    for (int j = 0, first = std::max(i - reach, 0); j <= 2 * reach; ++j)
      rows.push_back({i, first + j, norm[i] / spacing * lagrange_slope(2 * reach, i - first, j)});
  add_mirror_images(rows, size() - 1);
  SbpOperator result = *this;
  result.close(n_end_rows, rows);
  return result;
}

void SbpOperator::add_derivative(double factor, const double *values, double *result,
                                 std::size_t n_lines) const
{
  for (const auto &[row, column, value] : end_rows)
    for (std::size_t line = 0; line < n_lines; ++line)
      result[row * n_lines + line] += factor * value * values[column * n_lines + line];
  if (stencil.empty())
    return;
  constexpr std::array kernels{&add_stencil<1>, &add_stencil<2>, &add_stencil<3>, &add_stencil<4>};
  kernels[stencil.size() - 1](stencil.data(), factor / norm[n_end_rows], values, result,
                              n_end_rows * n_lines, (size() - n_end_rows) * n_lines, n_lines);
}

std::vector<double> SbpOperator::derivative(const std::vector<double> &values) const
{
  if (values.size() != positions.size())
    throw std::invalid_argument("An SbpOperator needs one value for each node.");
  std::vector<double> slopes(values.size());
  add_derivative(1, values.data(), slopes.data());
  return slopes;
}

std::vector<NodeWeight> SbpOperator::interpolation(double x) const
{
  const double rounding = 1e-9 * line_length;
  if (!(x >= positions[0] - rounding && x <= positions[0] + line_length + rounding))
    throw std::invalid_argument("The point lies outside the SbpOperator's line.");
  const bool wraps = positions.back() < positions[0] + line_length - rounding;
  const int below = static_cast<int>(std::upper_bound(positions.begin() + 1,
                                                      positions.end() - (wraps ? 0 : 1), x) -
                                     positions.begin()) -
                    1;
  const int count = element_degree > 0 ? element_degree + 1 : 2 * static_cast<int>(stencil.size());
  const int centred = below + 1 - count / 2;
  const int first = element_degree > 0 ? below / element_degree * element_degree
                    : wraps            ? centred
                                       : std::clamp(centred, 0, size() - count);
  const auto node = [&](int i) { return (i + size()) % size(); };
  const auto position = [&](int i)
  { return positions[node(i)] + line_length * (i - node(i)) / size(); };

  std::vector<NodeWeight> sum;
  for (int j = first; j < first + count; ++j)
  {
    double weight = 1;
    for (int k = first; k < first + count; ++k)
      weight *= k == j ? 1 : (x - position(k)) / (position(j) - position(k));
    sum.push_back({static_cast<std::size_t>(node(j)), weight});
  }
  return sum;
}
} // namespace anechoic
